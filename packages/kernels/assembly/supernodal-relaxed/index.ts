// The supernodal kernels again, compiled with fused multiply-add.
export * from "../supernodal/index";
