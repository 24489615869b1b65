target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/host/cli/json.c)
