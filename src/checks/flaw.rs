//! Kinds of flaw, and whom each hurts.

/// Causes come before the symptoms that they produce, so the first kind among the failures is the one to tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Flaw {
    /// Variates, shuffles or the like do not follow their law.
    Distribution,
    Cycle,
    StuckBit,
    RepeatedBlock,
    /// Before `Recurrence`, because a small LCG also obeys some sum at long lags.
    Lattice,
    /// Each value is the sum or difference of two earlier ones.
    Recurrence,
    /// A bit follows a linear recurrence.
    Linear,
    BitBias,
    NotUniform,
    /// A frozen bit, a blank value or a doubled one, now and then.
    Dropout,
    Periodic,
    Drift,
    BitCorrelation,
    /// Linear dependence, without the recurrence behind it.
    Rank,
    /// Too many or too few equal values.
    Collisions,
    Spacings,
    /// Any other dependence between values.
    Dependence,
    /// Structure in the counts of one bits.
    Weights,
    TooEven,
    /// A simulation gives the wrong answer.
    Application,
}

impl Flaw {
    /// Whether `symptom`, a later kind, is to be expected from this flaw and need not be told apart.
    pub(crate) fn explains(self, symptom: Self) -> bool {
        use Flaw::*;
        self == symptom
            || match self {
                Distribution | Cycle | Recurrence | Lattice => true,
                StuckBit => !matches!(symptom, Lattice | Recurrence),
                RepeatedBlock => !matches!(symptom, Recurrence | Lattice | Linear | BitBias),
                Linear | Rank => !matches!(symptom, NotUniform | Dependence | Application),
                BitBias | NotUniform => !matches!(symptom, Periodic | Drift),
                _ => symptom != Application,
            }
    }

    pub(crate) fn is_linearity(self) -> bool {
        matches!(self, Self::Linear | Self::Rank)
    }

    /// Whom it hurts, as a clause to follow the evidence.
    pub(crate) fn harm(self) -> &'static str {
        match self {
            Self::Cycle => "any use that draws more than one period reuses its numbers",
            Self::StuckBit => "half of the range never occurs, and anything decided by that bit is constant",
            Self::RepeatedBlock => "typical of a stale buffer or a reused seed, and fatal for keys and identifiers",
            Self::Recurrence => "predictable, and known to bias random walks and lattice simulations",
            Self::Lattice => "predictable, and harmful to simulations that use many values as coordinates",
            Self::Linear | Self::Rank => "predictable, but harmless to most simulations",
            Self::BitBias => "keys lose entropy, and anything decided by those bits leans one way",
            Self::NotUniform | Self::Distribution => "every average or sample drawn from these values is biased",
            Self::Dropout => "typical of a failed or mistimed read, and fatal for any key drawn at that moment",
            Self::Periodic => "typical of interference or a short inner cycle, and harmful to anything in step with it",
            Self::Drift => "the source changes as it runs, so one stretch does not vouch for another",
            Self::BitCorrelation => "some bits help to predict others, so there is less entropy than there seems",
            Self::Collisions => "it misleads hashing, sampling and anything else that counts repeats",
            Self::Spacings => "harmful to simulations that resolve fine detail in several dimensions",
            Self::Dependence => "values are not independent, which can bias any simulation that combines them",
            Self::Weights => "a sign of weak mixing, which matters most where values are used as bit masks",
            Self::TooEven => "simulations will understate their own variance",
            Self::Application => "a model driven by these values gives the wrong answer",
        }
    }
}
