#include "host/process/ee/beams.h"

const ktm_process ktm_process_ee = {.beams = ktm_ee_beams, .to_laboratory = ktm_ee_to_laboratory};
