/* A caller's points: final partons in their rest frame, with the electron along +z. */
#ifndef KTM_HOST_PROCESS_EE_POINT_H
#define KTM_HOST_PROCESS_EE_POINT_H

#include "host/process/point.h"

extern const ktm_point_methods ktm_ee_points;

#endif
