target_link_options(${target} PRIVATE
                    LINKER:--wrap=ktm_train_model,--wrap=ktm_measure_model,--wrap=clock_gettime)
