export { setSimdEnabled } from "@minorant/kernels";
export * from "@minorant/linalg";
export * from "@minorant/matrix";
