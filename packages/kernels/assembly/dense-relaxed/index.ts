// The dense kernels again, compiled with fused multiply-add.
export * from "../dense/index";
