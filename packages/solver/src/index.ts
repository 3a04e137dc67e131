export * from "@minorant/bundle";
