raygem_add_isa_sources(correction LONG_FORMULAS BITS 32 64 SOURCES
  central.c deferred.c range.c rough.c)
raygem_add_isa_sources(routes LONG_FORMULAS SHORT_OF_REGISTERS BITS 32 64 SOURCES routes.c)
