/* A rank whose hook has failed never comes to the MPI calls further down in it. So before a call
   that needs every rank, the others learn of the failure and leave the hook too. */
#ifndef HALFMOON_PLUTO_COLLECTIVES_H
#define HALFMOON_PLUTO_COLLECTIVES_H

#include <mpi.h>

#include "library.h"

static inline MPI_Comm halfmoon_meet_on(MPI_Comm communicator) {
  if (communicator == MPI_COMM_WORLD) halfmoon_stop_if_any_failed();
  return communicator;
}

#define MPI_Barrier(ranks) MPI_Barrier(halfmoon_meet_on(ranks))
#define MPI_Bcast(a, b, c, d, ranks) MPI_Bcast(a, b, c, d, halfmoon_meet_on(ranks))
#define MPI_Allreduce(a, b, c, d, e, ranks) MPI_Allreduce(a, b, c, d, e, halfmoon_meet_on(ranks))
#define MPI_Reduce(a, b, c, d, e, f, ranks) MPI_Reduce(a, b, c, d, e, f, halfmoon_meet_on(ranks))
#define MPI_Allgather(a, b, c, d, e, f, ranks) MPI_Allgather(a, b, c, d, e, f, halfmoon_meet_on(ranks))
#define MPI_Allgatherv(a, b, c, d, e, f, g, ranks) MPI_Allgatherv(a, b, c, d, e, f, g, halfmoon_meet_on(ranks))
#define MPI_Gather(a, b, c, d, e, f, g, ranks) MPI_Gather(a, b, c, d, e, f, g, halfmoon_meet_on(ranks))
#define MPI_Gatherv(a, b, c, d, e, f, g, h, ranks) MPI_Gatherv(a, b, c, d, e, f, g, h, halfmoon_meet_on(ranks))
#define MPI_Scatter(a, b, c, d, e, f, g, ranks) MPI_Scatter(a, b, c, d, e, f, g, halfmoon_meet_on(ranks))
#define MPI_Scatterv(a, b, c, d, e, f, g, h, ranks) MPI_Scatterv(a, b, c, d, e, f, g, h, halfmoon_meet_on(ranks))

#endif
