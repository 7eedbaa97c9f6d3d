using Ratebook.Protos.Credibility.V1;

namespace Ratebook.Web.BonusMalus;

/// <summary>Where the prior comes from. The first mean and variance are those of Szymańska's portfolio.</summary>
internal sealed class PriorChoice
{
    public const string OfTariff = "tariff";
    public const string OfMoments = "moments";
    public const string OfCounts = "counts";
    public const string OfGamma = "gamma";

    [InLink("source", Always = true)]
    public string Source { get; set; } = OfMoments;

    /// <summary>For a tariff with covers. Empty for the first whose premium a record moves.</summary>
    [InLink("cover")]
    public string Cover { get; set; } = "";

    [InLink("mean")]
    public double? Mean { get; set; } = 0.187;

    [InLink("variance")]
    public double? Variance { get; set; } = 0.21;

    [InLink("shape")]
    public double? Shape { get; set; }

    [InLink("rate")]
    public double? Rate { get; set; }

    [InLink("counts")]
    public IReadOnlyList<double> Counts { get; set; } = [];

    [InLink("method")]
    public string Method { get; set; } = "moments";

    /// <summary>For every source but a tariff.</summary>
    public PriorSource ToMessage() =>
        Source switch
        {
            OfCounts => new() { Counts = { Counts }, Method = Method },
            OfGamma => new() { Shape = Shape ?? 0, Rate = Rate ?? 0 },
            _ => new() { Mean = Mean ?? 0, Variance = Variance ?? 0 },
        };
}
