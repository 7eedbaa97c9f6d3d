using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Pricing;
using Ratebook.Tables;

namespace Ratebook.Rating.Exchange;

/// <summary>
/// Makes a tariff of a rate table. A cell that follows from others is checked against them, so that an edit either
/// moves the price or is refused.
/// </summary>
internal static class RateTableImport
{
    private const string FormatVersionName = "format version";

    public static Tariff Read(Table table, string defaultName)
    {
        var lines = new RateSource(table).Lines();
        var sections = lines.ToLookup(line => line.Section);
        var tariff = new Tariff
        {
            FormatVersion = TariffFormat.Version,
            Name = string.IsNullOrWhiteSpace(defaultName) ? "tariff" : defaultName,
        };

        // The version comes first, since a later one may have names and sections that this release calls unknown.
        RefuseOtherVersions(sections[RateSection.Tariff]);
        if (sections[RateSection.Unknown].FirstOrDefault() is { } stray)
        {
            throw stray.Unknown("a section", stray.SectionKeyword, RateSections.Keywords);
        }

        var linesOfCovers = CoverRows.Read(tariff, lines);
        var ofCovers = linesOfCovers.SelectMany(own => own).ToHashSet();
        ReadHeading(tariff, sections[RateSection.Tariff].Where(line => !ofCovers.Contains(line)));
        tariff.Loadings = LoadingRows.Read(sections[RateSection.Loading]);
        DerivedRows.Read(tariff, sections);
        if (tariff.Covers.Count == 0)
        {
            ReadRates(tariff, sections, table.Name);
        }

        foreach (var (cover, own) in tariff.Covers.Zip(linesOfCovers))
        {
            ReadCover(tariff, cover, own.ToLookup(line => line.Section), table.Name);
        }

        BoundRows.Read(tariff, sections);
        var withoutRules = InFile(table.Name, () => new CheckedProduct(tariff));
        tariff.Rules.Add(RuleImport.Read(withoutRules, lines));
        foreach (var line in lines)
        {
            line.RefuseUnreadCells();
        }

        return tariff;
    }

    private static void ReadCover(Tariff product, RatedCover cover, ILookup<RateSection, RateLine> own, string fileName)
    {
        var view = product.View(cover);
        Setting.ReadAll(own[RateSection.Tariff], RecordSettings(view));
        ReadRates(view, own, $"{fileName}, cover {Wording.Quoted(cover.Name)}");
        cover.Rates = TariffCovers.ToStored(view);
    }

    /// <summary>Reads what one cover has, or a tariff without covers.</summary>
    private static void ReadRates(Tariff tariff, ILookup<RateSection, RateLine> sections, string place)
    {
        PremiumImport.Read(tariff, sections, place);
        BonusMalusImport.Read(tariff, sections);
        var fields = FieldImport.Read(sections);
        tariff.Fields.Add(fields.Definitions);
        CoarseFieldImport.Read(tariff, fields, sections[RateSection.Reference]);
        RelativityImport.Read(tariff, fields, sections[RateSection.Relativity]);
        RelativityImport.ReadExtreme(tariff, fields, sections[RateSection.ExtremeRelativity]);
        OptionRows.Read(fields, sections);
        tariff.Classes = ClassImport.Read(sections, fields);

        var card = InFile(place, () => new RateCard(tariff));
        tariff.BonusMalus = card.Tariff.BonusMalus;
        BonusMalusImport.Check(card, sections);
    }

    private static void RefuseOtherVersions(IEnumerable<RateLine> lines)
    {
        foreach (var line in lines)
        {
            if (Keyword.Of(line.Name) == FormatVersionName && !IsKnownVersion(line.Value))
            {
                throw line.Refuse(
                    $"the rate table has format version {Wording.Number(line.Value)}, "
                        + $"and this release reads up to {TariffFormat.Version}. Upgrade Ratebook"
                );
            }
        }
    }

    private static bool IsKnownVersion(double version) =>
        double.IsInteger(version) && version is >= RateTableFile.FormatVersion and <= TariffFormat.Version;

    private static void ReadHeading(Tariff tariff, IEnumerable<RateLine> lines)
    {
        Setting[] settings =
        [
            new(FormatVersionName, _ => { }),
            new("name", line => tariff.Name = line.Text(RateColumn.Value)),
            new("currency", line => tariff.Currency = line.Text(RateColumn.Value).ToUpperInvariant()),
            new(RateRows.PricedForName, line => tariff.PricedFor = DateIn(line)),
            new("exposure column", line => tariff.ExposureColumn = line.Text(RateColumn.Value)),
            new("exposure unit", line => tariff.ExposureUnit = line.Text(RateColumn.Value)),
            .. tariff.Covers.Count == 0 ? RecordSettings(tariff) : [],
            new("start column", line => tariff.StartColumn = line.Text(RateColumn.Value)),
            new("end column", line => ReadEndColumn(tariff, line, exclusive: false)),
            new("exclusive end column", line => ReadEndColumn(tariff, line, exclusive: true)),
        ];
        Setting.ReadAll(lines, settings);
    }

    private static Setting[] RecordSettings(Tariff tariff) =>
        [
            new(RateRows.HistoryYearsName, line => tariff.HistoryYearsColumn = line.Text(RateColumn.Value)),
            new(RateRows.HistoryClaimsName, line => tariff.HistoryClaimsColumn = line.Text(RateColumn.Value)),
        ];

    // A spreadsheet may have saved the date in its own way.
    private static string DateIn(RateLine line)
    {
        var text = line.Text(RateColumn.Value);
        try
        {
            return text.Length == 0 ? "" : Days.Text(Days.Parse(text, line.Name));
        }
        catch (InputException refusal)
        {
            throw line.Refuse(refusal.Message.TrimEnd('.'));
        }
    }

    private static void ReadEndColumn(Tariff tariff, RateLine line, bool exclusive)
    {
        tariff.EndColumn = line.Text(RateColumn.Value);
        tariff.EndExclusive = exclusive;
    }

    private static T InFile<T>(string fileName, Func<T> check)
    {
        try
        {
            return check();
        }
        catch (InputException refusal)
        {
            throw new InputException($"{fileName}: {refusal.Message}");
        }
    }
}
