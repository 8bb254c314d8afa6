/// The longest simulations run their first quarter, unless LMN_THOROUGH is set.
module Trials

let private share = if isNull (System.Environment.GetEnvironmentVariable "LMN_THOROUGH") then 0.25 else 1.0

let count (whole: int) = int (share * float whole)

/// A margin for the whole run, as the same number of Monte Carlo errors of this one.
let margin (ofWhole: float) = ofWhole / sqrt share
