/* This linker script stands in for an archive. libFuzzer refers to a mutator only weakly, and that
   alone would take nothing from one. */
EXTERN(LLVMFuzzerCustomMutator)
GROUP(libdervish_libfuzzer_mutator.a libdervish_fuzz_mutator.a)
