using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Credibility.Store;

/// <summary>A scheme's latest commit, term and calibration, from one instant.</summary>
internal sealed record SchemeHead
{
    public long Sequence { get; init; }

    /// <summary>Names the activation that gives the scheme's leases. Empty if none ever has.</summary>
    public string Term { get; init; } = "";

    public long Calibration { get; init; }

    public double? Collective { get; init; }

    public double BetweenVariance { get; init; }

    public double CollectiveVariance { get; init; }

    public SchemeParameters ToParameters()
    {
        var parameters = new SchemeParameters
        {
            Calibration = (int)Calibration,
            BetweenVariance = BetweenVariance,
            CollectiveVariance = CollectiveVariance,
        };
        if (Collective is { } collective)
        {
            parameters.Collective = collective;
        }

        return parameters;
    }
}
