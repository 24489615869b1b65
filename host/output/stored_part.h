/* The files of an interrupted run, as another version takes them over. Nothing here changes them.
 */
#ifndef KTM_HOST_OUTPUT_STORED_PART_H
#define KTM_HOST_OUTPUT_STORED_PART_H

#include "host/io/metadata.h"
#include "host/output/checkpoint.h"
#include "host/output/destinations.h"

/* What an event file consists of now. A name is empty if there is no such file. */
typedef struct {
  ktm_path path;
  bool is_lheh5;          /* HDF5 of partons */
  bool has_columns;       /* HDF5 of hadrons, which grows in place as text does */
  ktm_file_name growing;  /* the text, or the rows of an HDF5 file, that a mark points into */
  ktm_file_name readable; /* for an event reader: the text, or a finished HDF5 file */
} ktm_stored_file;

/* Of the file of a split that the checkpoint was in. */
ktm_stored_file ktm_stored_file_of(const ktm_destinations *destinations, const ktm_destination *to,
                                   const ktm_checkpoint *checkpoint);

/* What the headers of the files say. Histograms and the rows of HDF5 have none, so it is then put
 * together again, and the unit of the weights is 0 unless the events show it. */
ktm_status ktm_stored_sample(const ktm_settings *stored, const ktm_destinations *destinations,
                             const ktm_checkpoint *checkpoint, ktm_sample *sample,
                             ktm_error *error);

#endif
