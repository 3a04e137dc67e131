export * from "@minorant/parallel/block-thread";
