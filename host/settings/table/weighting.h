/* Settings of the weighting schemes. */
#ifndef KTM_HOST_SETTINGS_TABLE_WEIGHTING_H
#define KTM_HOST_SETTINGS_TABLE_WEIGHTING_H

typedef struct {
  const char *scheme;
  const char *weights; /* names, separated by commas */
  const char *y_cut;   /* for rates; empty for a grid */
} ktm_weighting_settings;

#endif
