/* This linker script stands in for an archive. libFuzzer refers to a mutator only weakly, which
   would take nothing from one. */
INPUT(dervish-mutator.o libdervish_fuzz_mutator.a)
