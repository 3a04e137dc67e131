export * from "@minorant/parallel/solve-thread";
