using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Tariffs;

/// <summary>A bonus-malus rule while it is edited. An empty word is the default.</summary>
public sealed class BonusMalusDraft
{
    public const string Affine = "affine";
    public const string None = "none";
    public const string Linex = "linex";
    public const string ByScale = "scale";

    private static readonly string[] EditedFields =
    [
        "predictor",
        "loss",
        "asymmetry",
        "shape",
        "floor",
        "cap",
        "count_share",
        "years",
        "basis",
        "dependence",
        "scale",
    ];

    public BonusMalusRule Unedited { get; init; } = new();

    public ScaleDraft Scale { get; init; } = new();

    public string Predictor { get; set; } = "";

    public string Loss { get; set; } = "";

    public double? Asymmetry { get; set; }

    public double? Shape { get; set; }

    public double? Floor { get; set; }

    public double? Cap { get; set; }

    public double? CountShare { get; set; }

    public double? Years { get; set; }

    public string Basis { get; set; } = "";

    public string Dependence { get; set; } = "";

    public static BonusMalusDraft Of(BonusMalusRule? rule) =>
        rule is null
            ? new()
            : new()
            {
                Unedited = rule.Without(EditedFields),
                Scale = ScaleDraft.Of(rule.Scale),
                Predictor = PredictorOf(rule),
                Loss = rule.Loss == Linex ? Linex : "",
                Asymmetry = rule.Asymmetry.If(rule.Asymmetry != 0),
                Shape = rule.Shape.If(rule.HasShape),
                Floor = rule.Floor.If(rule.HasFloor),
                Cap = rule.Cap.If(rule.HasCap),
                CountShare = rule.CountShare.If(rule.HasCountShare),
                Years = rule.Years.If(rule.HasYears),
                Basis = rule.Basis,
                Dependence = rule.Dependence,
            };

    public BonusMalusRule ToMessage()
    {
        var rule = new BonusMalusRule(Unedited) { Predictor = Predictor };
        if (Predictor == None)
        {
            return rule;
        }

        Shape.IfGiven(shape => rule.Shape = shape);
        Years.IfGiven(years => rule.Years = years);
        rule.Basis = Basis;
        if (Predictor == ByScale)
        {
            rule.Scale = Scale.ToMessage();
            return rule;
        }

        if (Predictor == Affine)
        {
            CountShare.IfGiven(share => rule.CountShare = share);
            rule.Dependence = Dependence;
        }
        else if (Loss == Linex)
        {
            rule.Loss = Linex;
            rule.Asymmetry = Asymmetry ?? 0;
        }

        Floor.IfGiven(floor => rule.Floor = floor);
        Cap.IfGiven(cap => rule.Cap = cap);
        return rule;
    }

    private static string PredictorOf(BonusMalusRule rule) =>
        rule switch
        {
            { Predictor: "", Scale: not null } => ByScale,
            { Predictor: "bayesian" } => "",
            _ => rule.Predictor,
        };
}
