// The semidefinite kernels again, compiled with fused multiply-add.
export * from "../semidefinite/index";
