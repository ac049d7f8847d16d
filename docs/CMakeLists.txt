dervish_add_test(docs_test SHARDS 2 SOURCES tests/*.cpp LIBS dervish_testing)
if(TARGET docs_test)
  add_dependencies(docs_test dervish_cli)
endif()
