// An observing log from one of Rubin's OpSim files, which are SQLite databases.
#pragma once

#include "host/model/observing/log.h"

namespace machosim {

bool is_database(const InputFiles& files, const std::string& name);

Log read_opsim(const Options& options, const std::string& name);

}  // namespace machosim
