using System.Text;
using Google.Protobuf.Collections;
using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>Reads the YAML spec.</summary>
public static class SpecReader
{
    public static Spec Read(string path)
    {
        try
        {
            var spec = Parse(ReadText(path), path, Path.GetFileNameWithoutExtension(path));
            LookupFile.ReadAll(spec, path);
            ReviewFiles.ReadAll(spec, path);
            return spec;
        }
        catch (DecoderFallbackException)
        {
            throw new InputException($"{path} is not UTF-8 text. Save the spec as UTF-8.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                File.Exists(path) ? $"{path} cannot be read: {error.Message}" : $"There is no spec file {path}."
            );
        }
    }

    /// <summary>Parses and checks a spec.</summary>
    public static Spec Parse(string yaml, string file = "spec", string defaultName = "tariff")
    {
        var spec = new Spec { Name = defaultName };
        var root = YamlPart.Parse(yaml.TrimStart('\uFEFF'), file);

        // The version is checked first, so that a newer spec's keys are not reported as spelling mistakes.
        var version = root.Entries.FirstOrDefault(entry => entry.Key == "version" && !entry.Value.IsEmpty).Value;
        SpecRules.CheckVersion(version?.Whole ?? 0);
        root.Read(
            ("version", part => spec.Version = part.Whole),
            ("name", part => spec.Name = part.Text),
            ("currency", part => spec.Currency = part.Text),
            ("policies", part => spec.Policies = Policies(part)),
            ("claims", part => spec.Claims = Claims(part)),
            ("factors", part => spec.Factors.Add(part.Entries.Select(entry => Factor(entry.Key, entry.Value)))),
            ("frequency", part => spec.Frequency = Frequency(part)),
            ("severity", part => spec.Severity = Severity(part)),
            ("complement", part => spec.Complement = new Complement { File = part.Text }),
            ("tail", part => spec.Tail = Tail(part)),
            ("credibility", part => spec.Credibility = Credibility(part)),
            ("rebalance", part => ReadRebalance(part, spec)),
            ("holdout", part => spec.Holdout = Holdout(part)),
            ("loadings", part => spec.Loadings = YamlMessage.Read<Loadings>(part)),
            ("bonus_malus", part => spec.BonusMalus = YamlMessage.Read<BonusMalusRule>(part)),
            ("deductible", part => spec.Deductible = ProductReader.Option(part)),
            ("limit", part => spec.Limit = ProductReader.Option(part)),
            ("sum_insured", part => spec.SumInsured = part.Text),
            ("covers", part => spec.Covers.Add(part.Entries.Select(entry => Cover(entry.Key, entry.Value)))),
            ("cover", part => spec.Cover = part.Text),
            ("trend", part => spec.Trend = ReviewReader.Trend(part)),
            ("development", part => spec.Development = ReviewReader.Development(part)),
            ("indication", part => spec.Indication = ReviewReader.Indication(part)),
            ("rules", part => spec.Rules.Add(ProductReader.Rules(part))),
            ("renewal", part => spec.Renewal = YamlMessage.Read<RenewalBounds>(part)),
            ("discretion", part => spec.Discretion = YamlMessage.Read<DiscretionBounds>(part))
        );
        try
        {
            return SpecRules.Checked(spec);
        }
        catch (InputException refusal)
        {
            throw new InputException($"{file}: {refusal.Message}", refusal.Field);
        }
    }

    /// <summary>The value of a spec's `loadings`, on its own.</summary>
    public static Loadings Loadings(string yaml, string source) =>
        YamlMessage.Read<Loadings>(YamlPart.Parse(yaml, source));

    /// <summary>The value of a spec's `bonus_malus`, on its own.</summary>
    public static BonusMalusRule BonusMalus(string yaml, string source) =>
        YamlMessage.Read<BonusMalusRule>(YamlPart.Parse(yaml, source));

    /// <summary>The value of a spec's `rules`, on its own.</summary>
    public static RuleList Rules(string yaml, string source) =>
        new() { Rules = { ProductReader.Rules(YamlPart.Parse(yaml, source)) } };

    /// <summary>The value of a spec's `renewal`, on its own.</summary>
    public static RenewalBounds Renewal(string yaml, string source) =>
        YamlMessage.Read<RenewalBounds>(YamlPart.Parse(yaml, source));

    /// <summary>The value of a spec's `discretion`, on its own.</summary>
    public static DiscretionBounds Discretion(string yaml, string source) =>
        YamlMessage.Read<DiscretionBounds>(YamlPart.Parse(yaml, source));

    /// <summary>The value of a spec's `indication`, on its own.</summary>
    public static IndicationSpec Indication(string yaml, string source) =>
        ReviewReader.Indication(YamlPart.Parse(yaml, source));

    // Reading stops just past the limit, so that a huge file is refused without being held in memory.
    private static string ReadText(string path)
    {
        var strictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);
        using var reader = new StreamReader(path, strictUtf8, detectEncodingFromByteOrderMarks: true);
        var text = new StringBuilder();
        var buffer = new char[4096];
        while (text.Length <= YamlPart.MaxCharacters)
        {
            var count = reader.Read(buffer);
            if (count == 0)
            {
                break;
            }

            text.Append(buffer, 0, count);
        }

        return text.ToString();
    }

    private static void ReadRebalance(YamlPart node, Spec spec)
    {
        spec.Rebalance = node.Flag;
        spec.NoRebalance = !node.Flag;
    }

    private static (string, Action<YamlPart>)[] FileKeys(Func<ReadOptions> read) =>
        [
            ("sheet", part => read().Sheet = part.Text),
            ("encoding", part => read().Encoding = part.Text),
            ("separator", part => read().Separator = part.Text),
            ("decimal", part => read().Decimal = part.Text),
            ("dates", part => read().Dates = part.Text),
            ("header_row", part => read().HeaderRow = part.Whole),
            ("header-row", part => read().HeaderRow = part.Whole),
        ];

    private static PolicyColumns Policies(YamlPart node)
    {
        var columns = new PolicyColumns();
        node.Read([
            ("file", part => columns.File = part.Text),
            ("id", part => columns.Id = ReadKey(part, columns.MoreId)),
            ("period", part => columns.Period = part.Text),
            ("exposure", part => columns.Exposure = part.Text),
            ("exposure_unit", part => columns.ExposureUnit = part.Text),
            ("claims", part => columns.Claims = part.Text),
            ("amount", part => columns.Amount = part.Text),
            ("mean_amount", part => columns.MeanAmount = part.Text),
            ("start", part => columns.Start = part.Text),
            ("end", part => columns.End = part.Text),
            ("end_exclusive", part => columns.EndExclusive = part.Flag),
            ("until", part => columns.Until = part.Text),
            ("history_years", part => columns.HistoryYears = part.Text),
            ("history_claims", part => columns.HistoryClaims = part.Text),
            ("premium", part => columns.Premium = part.Text),
            ("offset", part => columns.Offset = part.Text),
            ("where", part => columns.Where.Add(ProductReader.Conditions(part))),
            .. FileKeys(() => columns.Read ??= new()),
        ]);
        return columns;
    }

    private static ClaimColumns Claims(YamlPart node)
    {
        var columns = new ClaimColumns();
        node.Read([
            ("file", part => columns.File = part.Text),
            ("policy", part => columns.Policy = ReadKey(part, columns.MorePolicy)),
            ("id", part => columns.Id = part.Text),
            ("period", part => columns.Period = part.Text),
            ("amount", part => columns.Amount = part.Text),
            ("date", part => columns.Date = part.Text),
            ("type", part => columns.Type = part.Text),
            .. FileKeys(() => columns.Read ??= new()),
        ]);
        return columns;
    }

    /// <summary>Returns the first column of a key, and adds any others to a list.</summary>
    private static string ReadKey(YamlPart node, RepeatedField<string> furtherColumns)
    {
        furtherColumns.Add(node.Texts.Skip(1));
        return node.Texts.FirstOrDefault("");
    }

    private static FactorRule Factor(string name, YamlPart node)
    {
        var rule = new FactorRule { Name = name };
        node.Read(
            ("type", part => rule.Type = part.Text),
            ("transform", part => rule.Transform = part.Text),
            ("bands", part => ReadBands(part, rule)),
            ("monotone", part => rule.Monotone = part.Text),
            ("near", part => rule.Near.Add(part.Texts)),
            ("parent", part => rule.Parent = part.Text),
            ("groups", part => rule.Groups.Add(part.Entries.Select(entry => Group(entry.Key, entry.Value)))),
            ("base", part => rule.Base = part.Text),
            ("control", part => rule.Control = part.Text),
            ("from", part => rule.From = part.Text),
            ("lookup", part => rule.Lookup = ProductReader.Lookup(part)),
            ("years_between", part => rule.YearsBetween.Add(part.Texts)),
            ("advances", part => rule.Advances = part.Flag),
            ("range", part => rule.Range.Add(part.Items.Select(end => end.Number))),
            ("label", part => rule.Label = part.Text),
            ("labels", part =>
                rule.Labels.Add(part.Entries.ToDictionary(entry => entry.Key, entry => entry.Value.Text))
            )
        );
        return rule;
    }

    private static void ReadBands(YamlPart node, FactorRule rule)
    {
        rule.AutoBands = node.IsAuto;
        if (!node.IsAuto)
        {
            rule.Bands.Add(node.Items.Select(cut => cut.Number));
        }
    }

    private static LevelGroup Group(string name, YamlPart node) => new() { Name = name, Levels = { node.Texts } };

    private static CoverSpec Cover(string name, YamlPart node)
    {
        var cover = new CoverSpec { Name = name };
        node.Read(
            ("label", part => cover.Label = part.Text),
            ("types", part => cover.Types_.Add(part.Texts)),
            ("held", part => cover.Held = part.Text),
            ("trend", part => cover.Trend = ReviewReader.Trend(part)),
            ("development", part => cover.Development = ReviewReader.Development(part)),
            ("frequency", part => cover.Frequency = Frequency(part)),
            ("severity", part => cover.Severity = Severity(part)),
            ("tail", part => cover.Tail = Tail(part)),
            ("credibility", part => cover.Credibility = Credibility(part)),
            ("bonus_malus", part => cover.BonusMalus = YamlMessage.Read<BonusMalusRule>(part)),
            ("deductible", part => cover.Deductible = ProductReader.Option(part)),
            ("limit", part => cover.Limit = ProductReader.Option(part)),
            ("sum_insured", part => cover.SumInsured = part.Text)
        );
        return cover;
    }

    private static FrequencySpec Frequency(YamlPart node)
    {
        var model = new FrequencySpec();
        node.Read(
            ("family", part => model.Family = part.Text),
            ("factors", part => model.Factors.Add(part.Texts)),
            ("zero_factors", part => ReadZeroFactors(part, model)),
            ("select", part => model.Select = part.Text),
            ("fixed", part => model.Fixed.Add(FixedRelativities(part))),
            ("penalty", part => model.AutoPenalty = ReadPenalty(part, penalty => model.Penalty = penalty)),
            ("seed", part => model.Seed = part.Whole),
            ("interactions", part => model.AutoInteractions = ReadInteractions(part))
        );
        return model;
    }

    /// <summary>Tells whether the penalty is automatic, and otherwise hands on its number.</summary>
    private static bool ReadPenalty(YamlPart node, Action<double> setNumber)
    {
        if (!node.IsAuto)
        {
            setNumber(node.Number);
        }

        return node.IsAuto;
    }

    private static bool ReadInteractions(YamlPart node)
    {
        if (!node.IsAuto && !node.Texts.SequenceEqual(["none"]))
        {
            throw node.Refuse("must be auto or none. List a pair of your own under 'factors', as a:b");
        }

        return node.IsAuto;
    }

    private static void ReadZeroFactors(YamlPart node, FrequencySpec model)
    {
        model.AutoZeroFactors = node.IsAuto;
        if (!node.IsAuto)
        {
            model.ZeroFactors.Add(node.Texts);
        }
    }

    private static IEnumerable<FixedRelativity> FixedRelativities(YamlPart node)
    {
        foreach (var (factor, levels) in node.Entries)
        {
            if (!levels.Entries.Any())
            {
                throw levels.Refuse("needs at least one level, as in {diesel: 1.1}");
            }

            foreach (var (level, relativity) in levels.Entries)
            {
                yield return new FixedRelativity
                {
                    Factor = factor,
                    Level = level,
                    Relativity = relativity.Number,
                };
            }
        }
    }

    private static SeveritySpec Severity(YamlPart node)
    {
        var model = new SeveritySpec();
        node.Read(
            ("family", part => model.Family = part.Text),
            ("factors", part => model.Factors.Add(part.Texts)),
            ("select", part => model.Select = part.Text),
            ("penalty", part => model.AutoPenalty = ReadPenalty(part, penalty => model.Penalty = penalty)),
            ("seed", part => model.Seed = part.Whole)
        );
        return model;
    }

    private static TailSpec Tail(YamlPart node)
    {
        var tail = new TailSpec();
        var isThresholdStated = false;
        void ReadThreshold(YamlPart part)
        {
            isThresholdStated = true;
            if (!part.IsAuto)
            {
                tail.Threshold = part.Number;
            }
        }

        node.Read(
            ("threshold", ReadThreshold),
            ("limit", part => tail.Limit = part.Number),
            ("from", part => tail.From = part.Number),
            ("to", part => tail.To = part.Number),
            ("step", part => tail.Step = part.Number),
            ("seed", part => tail.Seed = part.Whole),
            ("max_share", part => tail.MaxShare = part.Number),
            ("frequency", part => tail.Frequency = part.Text),
            ("factors", part => tail.Factors.Add(part.Texts))
        );
        if (!isThresholdStated)
        {
            throw node.Refuse("needs a threshold: a number or auto");
        }

        return tail;
    }

    private static CredibilitySpec Credibility(YamlPart node)
    {
        var credibility = new CredibilitySpec();
        node.Read(
            ("classes", part => credibility.Classes.Add(part.Texts)),
            ("floor", part => credibility.Floor = part.Number),
            ("cap", part => credibility.Cap = part.Number)
        );
        return credibility;
    }

    private static Holdout Holdout(YamlPart node)
    {
        var holdout = new Holdout();
        node.Read(
            ("share", part => holdout.Share = part.Number),
            ("seed", part => holdout.Seed = part.Whole),
            ("periods", part => holdout.Periods.Add(part.Texts))
        );
        return holdout;
    }
}
