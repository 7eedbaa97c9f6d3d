using ArchUnitNET.Loader;
using Ratebook.Pricing;
using Ratebook.Quotation;
using Ratebook.Rating.Specs;

namespace Ratebook.Rating.Tests;

/// <summary>Holds the libraries' layers, by what their compiled types really use.</summary>
public sealed class LayerTests
{
    private const string Rating = "Ratebook.Rating";

    // Lowest first. A namespace may use only those of lower layers.
    private static readonly string[][] Layers =
    [
        [""],
        ["Specs"],
        ["Data"],
        ["Pricing", "Experience", "Extremes", "Inspection", "Sample"],
        ["Measures", "Exchange", "Penalised"],
        ["Fitting"],
        ["Lifecycle"],
        ["Scoring", "Documents"],
        ["Review"],
    ];

    private static readonly Lazy<List<Use>> Uses = new(FindUses);

    [Fact]
    public void Each_namespace_of_Rating_uses_only_lower_layers()
    {
        var within = Uses
            .Value.Where(use => IsIn(use.From, Rating) && IsIn(use.To, Rating) && use.From != use.To)
            .ToList();

        Assert.Contains(within, use => use is { From: "Ratebook.Rating.Fitting", To: "Ratebook.Rating.Data" });
        Assert.Empty(within.Where(use => LayerOf(use.To) >= LayerOf(use.From)).Select(use => use.Example));
    }

    [Fact]
    public void Pricing_uses_no_messages_files_or_fitting()
    {
        string[] allowed = ["Ratebook.Pricing", "Ratebook.Core", "Ratebook.Actuarial.BonusMalus", "MathNet.Numerics"];
        var uses = Uses.Value.Where(use => use.From == "Ratebook.Pricing" && !IsIn(use.To, "System")).ToList();

        Assert.Contains(uses, use => use.To == "Ratebook.Core");
        Assert.Empty(uses.Where(use => !allowed.Contains(use.To)).Select(use => use.Example));
    }

    [Fact]
    public void Quotation_uses_no_fitting()
    {
        var mathematics = Uses.Value.Where(use =>
            use.From == "Ratebook.Quotation" && IsIn(use.To, "Ratebook.Actuarial")
        );

        Assert.Equal(["Ratebook.Actuarial.BonusMalus"], mathematics.Select(use => use.To));
    }

    private static bool IsIn(string name, string parent) =>
        name == parent || name.StartsWith(parent + ".", StringComparison.Ordinal);

    private static int LayerOf(string name)
    {
        var folder = name[Rating.Length..].TrimStart('.');
        var layer = Array.FindIndex(Layers, layer => layer.Contains(folder));
        Assert.True(layer >= 0, $"{name} has no layer. Give it one here and in docs/development.md.");
        return layer;
    }

    private static List<Use> FindUses()
    {
        var architecture = new ArchLoader()
            .LoadAssemblies(typeof(SpecReader).Assembly, typeof(CheckedTariff).Assembly, typeof(RatingPlan).Assembly)
            .Build();

        // The loader can file an array of a system type under the namespace of whatever used it first.
        var uses = architecture
            .Types.SelectMany(type => type.Dependencies)
            .Where(use => !IsIn(use.Target.FullName, "System"))
            .Select(use => new Use(
                use.Origin.Namespace.FullName,
                use.Target.Namespace?.FullName ?? "",
                $"{use.Origin.FullName} uses {use.Target.FullName}"
            ));

        // The compiler's own types have no namespace.
        return [.. uses.Where(use => use.To.Length > 0).DistinctBy(use => (use.From, use.To))];
    }

    private sealed record Use(string From, string To, string Example);
}
