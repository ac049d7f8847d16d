/* As libdervish-mutator.a, with a dervish_sign() that has Dervish's test keys. */
INPUT(dervish-mutator-signing.o libdervish-mutator.a)
GROUP(libdervish_test_keys.a libdervish.a -lcrypto -lfmt -licuuc -lpsl)
