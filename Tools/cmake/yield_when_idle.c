// MPICH spins while it waits and has no setting against it, so where ranks share a core, each
// message costs a time slice. `halfmoon run` then preloads this, which gives up the core whenever
// MPICH has asked its transport, UCX, for news in vain.
#include <dlfcn.h>
#include <sched.h>
#include <stddef.h>

typedef unsigned Progress(void* worker);

unsigned ucp_worker_progress(void* worker) {
  static _Thread_local Progress* progress = NULL;
  if (progress == NULL) progress = (Progress*)dlsym(dlopen("libucp.so.0", RTLD_LAZY), __func__);
  const unsigned events = progress(worker);
  if (events == 0) sched_yield();
  return events;
}
