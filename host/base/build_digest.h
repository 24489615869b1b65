/* Of the library's sources, its compilers and their flags. cmake/build_digest.cmake writes it. */
#ifndef KTM_HOST_BASE_BUILD_DIGEST_H
#define KTM_HOST_BASE_BUILD_DIGEST_H

extern const char ktm_build_digest[];

#endif
