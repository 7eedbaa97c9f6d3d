using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Spec.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Rating.Specs;

/// <summary>What a spec must satisfy before any data is read.</summary>
public static class SpecRules
{
    /// <summary>The version of a spec that states none.</summary>
    public const int Version = 1;

    /// <summary>The version that new specs get. A version sets defaults, and nothing else.</summary>
    public const int LatestVersion = 2;
    public const string Auto = "auto";

    /// <summary>
    /// A checked copy, with defaults filled in, factors spelt as they were declared, and each interaction's main
    /// effects listed.
    /// </summary>
    public static Spec Checked(Spec? given)
    {
        var spec = given?.Clone() ?? throw new InputException("A spec is needed.", "spec");
        CheckVersion(spec.Version);
        spec.Version = Math.Max(spec.Version, Version);
        spec.Name = spec.Name.Trim().Length == 0 ? "tariff" : spec.Name.Trim();
        TariffFormat.CheckName(spec.Name);
        spec.Currency = Currency.Parse(spec.Currency).Code;
        SpecCovers.CheckSorting(spec);
        if (spec.Cover.Length > 0)
        {
            SpecCovers.TakeCover(spec);
        }

        ColumnRules.Check(spec);

        DeclaredFactors.CheckCount(spec.Factors.Count, "factors");
        var declared = new DeclaredFactors();
        foreach (var rule in spec.Factors)
        {
            CheckFactorColumn(rule, spec.Policies);
            CheckFactorCoding(rule);
            CheckRange(rule);
            DerivedRules.Check(rule, spec.Policies);
            declared.Add(rule);
        }

        ControlRules.CheckColumns(spec);
        ReviewRules.Check(spec);
        CheckHoldout(spec.Holdout, spec.Policies);
        if (spec.IsProduct())
        {
            _ = spec.PricedFor();
            SpecCovers.CheckModels(spec);
        }
        else
        {
            CheckModels(spec, declared);
        }

        _ = LoadingMessages.Read(spec.Loadings);
        CheckPolicyTerms(spec);
        return spec;
    }

    /// <summary>The one or two factors of an entry in a checked factor list.</summary>
    public static string[] Parts(Spec spec, string effect) =>
        DeclaredFactors.Split(effect, name => spec.Factors.Any(rule => rule.Name == name));

    public static bool IsNumeric(this FactorRule rule) => rule.Type == "numeric";

    public static bool IsBanded(this FactorRule rule) => rule.AutoBands || rule.Bands.Count > 0;

    internal static void CheckVersion(int version) =>
        InputException.Unless(
            version <= LatestVersion,
            $"The spec has version {version}, and this release reads up to {LatestVersion}. Upgrade Ratebook.",
            "version"
        );

    private static void CheckModels(Spec spec, DeclaredFactors declared)
    {
        if (spec.Frequency is not null)
        {
            ModelRules.Check(spec.Frequency, declared);
        }

        if (spec.Severity is not null)
        {
            ModelRules.Check(spec.Severity, declared);
        }

        spec.Credibility = CheckedClasses(spec.Credibility, declared);
        PricingRules.Check(spec, declared);
        PenaltyRules.Check(spec, declared);
        OptionRules.Check(spec);
        ControlRules.CheckModels(spec);
        spec.BonusMalus = spec.BonusMalus is null ? null : BonusMalusMessages.Checked(spec.BonusMalus);
    }

    private static void CheckPolicyTerms(Spec spec)
    {
        _ = RuleChecks.Read(spec.Rules, [.. spec.Covers.Select(cover => cover.Name)]);
        _ = RuleChecks.Read(spec.Renewal);
        _ = RuleChecks.Read(spec.Discretion);
    }

    private static void CheckFactorColumn(FactorRule rule, PolicyColumns policies)
    {
        var key = $"factors.{rule.Name}";
        bool IsNamed(string column) => Cells.NameKey(column) == Cells.NameKey(rule.ColumnName());

        InputException.Unless(
            Cells.NameKey(rule.Name).Length > 0 && !IsNamed(""),
            "A factor needs the name of its column.",
            "factors"
        );
        InputException.Unless(
            !IsNamed(policies.Claims) && !IsNamed(policies.AmountColumn()),
            $"{Wording.Quoted(rule.ColumnName())} is what the model predicts, so it cannot be a factor.",
            key
        );

        // One part of a longer key, such as the year or the kind of cover, may well be a factor.
        InputException.Unless(
            !IsNamed(policies.Id) || policies.MoreId.Count > 0,
            $"{Wording.Quoted(rule.ColumnName())} is the policy id, so it cannot be a factor: "
                + $"each policy would be a level, past the limit of what data can estimate.",
            key
        );
    }

    private static void CheckFactorCoding(FactorRule rule)
    {
        // A default is stored as empty text, so that specs that mean the same are equal.
        var key = $"factors.{rule.Name}";
        rule.Type = Choice.Among(rule.Type, $"{key}.type", "categorical", "numeric") == "numeric" ? "numeric" : "";
        rule.Transform = Choice.Among(rule.Transform, $"{key}.transform", "none", "log") == "log" ? "log" : "";
        InputException.Unless(
            rule.IsNumeric() || rule.Transform.Length == 0,
            $"'{key}.transform' needs 'type: numeric'.",
            $"{key}.transform"
        );

        bool[] codings = [rule.IsNumeric(), rule.Bands.Count > 0, rule.AutoBands, rule.Groups.Count > 0];
        InputException.Unless(
            codings.Count(isUsed => isUsed) <= 1,
            $"'{key}' can have only one of 'type: numeric', 'bands' and 'groups'.",
            key
        );

        var bandsRise = rule.Bands.Zip(rule.Bands.Skip(1)).All(pair => pair.First < pair.Second);
        InputException.Unless(
            bandsRise && rule.Bands.All(double.IsFinite),
            $"'{key}.bands' must be rising numbers.",
            $"{key}.bands"
        );

        var groupedLevels = rule.Groups.SelectMany(group => group.Levels.DistinctBy(Cells.LevelKey));
        foreach (var sameLevel in groupedLevels.GroupBy(Cells.LevelKey))
        {
            InputException.Unless(
                sameLevel.Count() == 1,
                $"'{key}.groups' puts {Wording.Quoted(sameLevel.First())} in two groups.",
                $"{key}.groups"
            );
        }
    }

    private static void CheckRange(FactorRule rule)
    {
        if (rule.Range.Count == 0)
        {
            return;
        }

        var key = $"factors.{rule.Name}.range";
        InputException.Unless(
            rule.Range is [var lowest, var highest] && lowest < highest && double.IsFinite(highest - lowest),
            $"'{key}' needs two numbers: the lowest value and then the highest.",
            key
        );
        InputException.Unless(
            rule.IsNumeric() || rule.IsBanded(),
            $"'{key}' is for a number. A factor with levels already refuses every other value.",
            key
        );
    }

    private static CredibilitySpec? CheckedClasses(CredibilitySpec? credibility, DeclaredFactors declared)
    {
        if (credibility is null || credibility.Classes.Count == 0)
        {
            return null;
        }

        var classes = credibility
            .Classes.Select(name => declared.Find(name)?.Name ?? name)
            .DistinctBy(Cells.NameKey)
            .ToList();
        foreach (var name in classes)
        {
            var isNumeric = declared.Find(name)?.IsNumeric() ?? false;
            InputException.Unless(
                !isNumeric,
                $"{Wording.Quoted(name)} is numeric, so it has no levels to make risk classes of. Give it bands.",
                "credibility.classes"
            );
        }

        credibility.Classes.Clear();
        credibility.Classes.Add(classes);
        return credibility;
    }

    private static void CheckHoldout(Holdout? holdout, PolicyColumns policies)
    {
        if (holdout is null)
        {
            return;
        }

        var byPeriod = holdout.Periods.Count > 0;
        InputException.Unless(
            byPeriod ? holdout.Share == 0 : holdout.Share is > 0 and < 1,
            "'holdout' needs either a share between 0 and 1, or periods.",
            "holdout"
        );
        InputException.Unless(
            !byPeriod || policies.Period.Length > 0,
            "'holdout.periods' needs 'policies.period'.",
            "holdout.periods"
        );
    }
}
