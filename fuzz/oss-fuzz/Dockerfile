FROM gcr.io/oss-fuzz-base/base-builder:ubuntu-24-04
RUN git clone --depth 1 https://example.com/dervish.git $SRC/dervish
WORKDIR $SRC/dervish
RUN scripts/setup build && cp fuzz/oss-fuzz/build.sh $SRC/
