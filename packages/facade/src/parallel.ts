export * from "@minorant/parallel";
