/* Settings of the cuts on jets after the shower. */
#ifndef KTM_HOST_SETTINGS_TABLE_ANALYSIS_H
#define KTM_HOST_SETTINGS_TABLE_ANALYSIS_H

typedef struct {
  int min_jets, max_jets; /* 0: no bound */
  double jet_y_cut, jet_min_energy, jet_max_cos_theta;
  double reshower_share;
} ktm_analysis_settings;

#endif
