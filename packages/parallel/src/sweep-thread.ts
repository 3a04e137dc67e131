// The program of a thread that helps with the sweeps of the low-rank method, or with the dense kernels.
import { workerData } from "node:worker_threads";
import { helpTeam, type TeamShare } from "@minorant/kernels";
import { helpSweeps, type SweepShare } from "@minorant/spectral";

const share: SweepShare | TeamShare = workerData;
if ("seat" in share) helpSweeps(share);
else helpTeam(share);
