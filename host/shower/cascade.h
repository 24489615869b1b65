/* The showers of a group of events while they grow. A line follows the quark, or else the more
 * energetic daughter, through each branching, and ends as one final parton. Only energies and
 * angles are known at this stage; kinematics.h turns them into momenta. */
#ifndef KTM_HOST_SHOWER_CASCADE_H
#define KTM_HOST_SHOWER_CASCADE_H

#include "host/shower/history.h"
#include "host/shower/shower.h"

typedef struct {
  float energy;
  float angle2;        /* that it has come down to */
  float stop;          /* the angle2 of its next node; 0 if it has none */
  float veto, ceiling; /* as in ktm_history */
  float mass;
  uint32_t event;
  uint32_t index;  /* among the event's lines; the hard partons come first */
  int16_t flavour; /* 0 for a gluon */
  int16_t segment; /* of the history, when a node lies ahead; else 0 */
  ktm_colours colours;
} ktm_line;

/* A parent is stored before its daughters. */
typedef struct {
  uint32_t kept, emitted; /* lines */
  float angle2;
  ktm_float3 normal;
  double momentum[2]; /* of the kept and the emitted jet; kinematics.c works them out */
} ktm_vertex;

typedef struct {
  const ktm_history *history;
  ktm_colours hard_colours[KTM_MAX_PARTONS];
  uint32_t first_line, line_count;
  int32_t last_tag;
  double energy;
  double spare_energy; /* what the quark masses leave of it */
} ktm_cascade_event;

typedef struct {
  ktm_stream stream;
  uint32_t first_item;
  double *weight_ratios;
  size_t event_count, line_count, vertex_count, active_count;
  size_t capacity; /* of each of the four arrays */
  ktm_line *lines;
  ktm_vertex *vertices;
  uint32_t *active; /* the lines that still evolve */
  ktm_particle *particles;
  ktm_cascade_event event[KTM_SHOWER_GROUP];
} ktm_cascade;

/* A branching that the evolution has accepted. */
typedef struct {
  int pair_flavour; /* 0 when a gluon is emitted */
  unsigned coin;    /* picks a gluon's side */
  float kept_energy, emitted_energy, emitted_start;
  ktm_float3 normal;
  bool above_veto; /* so it happens only if it is absorbed */
} ktm_emission;

/* Makes room for this many more lines. */
bool ktm_cascade_reserve(ktm_cascade *cascade, size_t lines);
void ktm_cascade_release(ktm_cascade *cascade);

/* These three add the lines that they start to the active ones. The first needs the event's
 * history and hard colours. */
void ktm_cascade_seed(const ktm_shower *shower, ktm_cascade *cascade, uint32_t event);
void ktm_cascade_pass_node(const ktm_shower *shower, ktm_cascade *cascade, uint32_t line);
void ktm_cascade_branch(const ktm_shower *shower, ktm_cascade *cascade, uint32_t line,
                        const ktm_emission *emission);

#endif
