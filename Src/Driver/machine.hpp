// How much memory the machine and the batch system allow, in bytes.
#pragma once

namespace halfmoon {

/// The memory of this machine, or the batch system's limit if that is lower.
double machine_memory();
/// The limit of one process; infinite if there is none.
double process_limit();

}  // namespace halfmoon
