/* The version of these headers. docs/compatibility.md says what a release keeps. */
#ifndef KTMERGE_VERSION_H
#define KTMERGE_VERSION_H

/* CMake and the wheel read these three lines. */
#define KTM_VERSION_MAJOR 0
#define KTM_VERSION_MINOR 4
#define KTM_VERSION_PATCH 0

#define KTM_VERSION_QUOTE_(number) #number
#define KTM_VERSION_JOIN_(major, minor, patch)                                                     \
  KTM_VERSION_QUOTE_(major) "." KTM_VERSION_QUOTE_(minor) "." KTM_VERSION_QUOTE_(patch)

/* "MAJOR.MINOR.PATCH". ktm_version() gives that of the library, which may be later. */
#define KTM_VERSION KTM_VERSION_JOIN_(KTM_VERSION_MAJOR, KTM_VERSION_MINOR, KTM_VERSION_PATCH)

/* Also for #if. Release 0.1.0 has none of these macros. */
#define KTM_VERSION_AT_LEAST(major, minor, patch)                                                  \
  (KTM_VERSION_MAJOR != (major)   ? KTM_VERSION_MAJOR > (major)                                    \
   : KTM_VERSION_MINOR != (minor) ? KTM_VERSION_MINOR > (minor)                                    \
                                  : KTM_VERSION_PATCH >= (patch))

#ifdef __cplusplus
#define KTM_API extern "C" __attribute__((visibility("default")))
#else
#define KTM_API __attribute__((visibility("default")))
#endif

/* The release of this library, as MAJOR.MINOR.PATCH. */
KTM_API const char *ktm_version(void);

#endif
