export * from "@minorant/linalg";
export * from "@minorant/matrix";
