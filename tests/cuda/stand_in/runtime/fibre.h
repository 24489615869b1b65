/* Functions with stacks of their own, which hand control to each other. The sanitizers are told. */
#ifndef KTM_TESTS_CUDA_FIBRE_H
#define KTM_TESTS_CUDA_FIBRE_H

typedef struct fibre fibre;

/* The body starts at the first resume_fibre, and never returns. The fibre is never freed. */
fibre *new_fibre(void (*body)(void));
/* Runs it until it yields. Any host thread may, one at a time. */
void resume_fibre(fibre *resumed);
void yield_fibre(void);

#endif
