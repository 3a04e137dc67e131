export * from "@minorant/parallel/oracle-thread";
