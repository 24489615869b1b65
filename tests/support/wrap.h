/* Stands between a function and its callers in other files, given the linker's --wrap=NAME. */
#ifndef KTM_TESTS_SUPPORT_WRAP_H
#define KTM_TESTS_SUPPORT_WRAP_H

#define WRAP(result, name, ...)                                                                    \
  result real_##name(__VA_ARGS__) __asm__("__real_" #name);                                        \
  result wrap_##name(__VA_ARGS__) __asm__("__wrap_" #name);                                        \
  result wrap_##name(__VA_ARGS__)

#endif
