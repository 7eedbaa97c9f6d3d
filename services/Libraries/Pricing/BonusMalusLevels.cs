using System.Collections.Immutable;
using Ratebook.Actuarial.BonusMalus;
using Ratebook.Core;

namespace Ratebook.Pricing;

/// <summary>A bonus-malus scale as it is sold.</summary>
/// <param name="Transitions">Where a driver goes after a year.</param>
/// <param name="Relativities">By level.</param>
/// <param name="Entry">A new driver's level.</param>
/// <param name="Column">The name under which a risk gives the driver's level.</param>
/// <param name="OffBalance">The premium is divided by this, so that the scale leaves the book's income alone.</param>
internal sealed record BonusMalusLevels(
    Scale Transitions,
    ImmutableArray<double> Relativities,
    int Entry,
    string Column,
    double OffBalance
)
{
    /// <summary>A policy of a portfolio that records no levels stands for the book's average driver.</summary>
    public double Factor(int? level) => level is { } known ? Relativities[known] : OffBalance;

    public int Next(int level, int claims)
    {
        var next = Transitions.Rules[level];
        return next[Math.Min(claims, next.Length - 1)];
    }

    /// <summary>The level of a risk that gives a number, or none. Only a new driver may give none.</summary>
    public int LevelOf(double? given, in ClaimHistory history)
    {
        if (given is not { } level)
        {
            InputException.Unless(
                history.IsEmpty,
                $"This tariff prices a driver's record by its level on a scale. Give {Wording.Quoted(Column)}.",
                $"risk.{Column}"
            );
            return Entry;
        }

        InputException.Unless(
            double.IsInteger(level) && level >= 0 && level < Relativities.Length,
            $"{Column}: a level of the bonus-malus scale is a whole number from 0 to {Relativities.Length - 1}.",
            $"risk.{Column}"
        );
        return (int)level;
    }
}
