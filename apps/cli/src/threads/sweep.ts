import "@minorant/parallel/sweep-thread";
