// The program of a thread that helps with the sweeps of the low-rank method.
import { workerData } from "node:worker_threads";
import { helpSweeps } from "@minorant/spectral";

helpSweeps(workerData);
