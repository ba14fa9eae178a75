// `limits --campaign`: the counts of a finished campaign over masses and fields, as a survey's
// samples.
#pragma once

#include "host/inputs/read_analysis.h"

namespace machosim {

struct CampaignSurvey {
  Options options;  ///< the campaign's own, with those of the command
  ChosenAnalysis chosen;
};

/// A campaign that varies anything but the mass and the lines of sight is an InputError.
CampaignSurvey read_campaign_survey(const Options& options, const Monitor& monitor);

}  // namespace machosim
