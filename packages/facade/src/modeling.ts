export * from "@minorant/modeling";
