using Ratebook.Actuarial.Credibility;
using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Credibility.Store;

/// <summary>A class's totals, with the calibration in force when they were read.</summary>
[GenerateSerializer, Immutable, Alias("class-standing")]
internal sealed record ClassStanding
{
    [Id(0)]
    public required string Class { get; init; }

    [Id(1)]
    public double Weight { get; init; }

    [Id(2)]
    public double Claims { get; init; }

    [Id(3)]
    public long Revision { get; init; }

    [Id(4)]
    public long Calibration { get; init; }

    [Id(5)]
    public double? Collective { get; init; }

    [Id(6)]
    public double BetweenVariance { get; init; }

    [Id(7)]
    public double CollectiveVariance { get; init; }

    public ClassStanding Under(SchemeParameters parameters) =>
        this with
        {
            Calibration = parameters.Calibration,
            Collective = parameters.HasCollective ? parameters.Collective : null,
            BetweenVariance = parameters.BetweenVariance,
            CollectiveVariance = parameters.CollectiveVariance,
        };

    public ClassState ToState()
    {
        var state = new ClassState
        {
            Class = Class,
            Weight = Weight,
            Claims = Claims,
            Revision = Revision,
            Calibration = (int)Calibration,
        };
        if (Weight > 0)
        {
            state.Observed = Claims / Weight;
        }

        if (Collective is { } collective)
        {
            var structure = new PoissonStructure(collective, BetweenVariance, CollectiveVariance);
            state.Credibility = structure.Credibility(Weight);
            state.Estimate = structure.Estimate(Weight, Claims);
            state.StdError = structure.StdError(Weight);
        }

        return state;
    }
}
