using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Review.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>
/// Tallies saved quotes by the levels of one version. Each risk is read again from what was asked, so the version that
/// priced it does not matter, and a value that this one cannot place only drops the quote from that factor.
/// </summary>
internal sealed class QuoteMix(CheckedProduct product)
{
    private readonly List<(CheckedCover Cover, List<FactorMix> Factors)> covers =
    [
        .. product.Covers.Select(cover => (cover, FactorsOf(cover))),
    ];

    private IEnumerable<FactorMix> Factors => covers.SelectMany(cover => cover.Factors);

    public void Add(SavedQuote saved)
    {
        var texts = new RiskTexts(saved.Input, product, Days.Parse(saved.Quote.StartDate, "start_date"));

        // The data's mix is by years at risk. One cover of many years must not outweigh the others.
        var years = Math.Min(saved.Quote.Exposure, 1);
        foreach (var (cover, factors) in covers)
        {
            if (Holds(saved.Quote, texts, cover))
            {
                factors.ForEach(factor => factor.Add(texts, years));
            }
        }
    }

    public IEnumerable<MixDrift> Drifts() =>
        Factors
            .Where(mix => mix.Placed > 0)
            .Select(mix => MixDrifts.Of(mix.Cover.Name, mix.Factor, mix.YearsByLevel, mix.Placed));

    public IEnumerable<Notice> Warnings()
    {
        if (!Factors.Any())
        {
            yield return new Notice("no-mix", "The version has no factor with levels whose exposure it records.");
        }

        foreach (var mix in Factors.Where(mix => mix.Unplaced > 0))
        {
            yield return new Notice(
                "unplaced-quotes",
                $"{TariffCovers.Prefix(mix.Cover.Name)}The mix of {Wording.Quoted(mix.Factor.Name)} leaves out "
                    + $"{Wording.Count(mix.Unplaced, "quote")} whose value is missing, or is no level of this version."
            );
        }
    }

    private static List<FactorMix> FactorsOf(CheckedCover cover) =>
        [
            .. cover
                .Rates.Message.Factors.Zip(cover.Plan.Factors)
                .Where(pair => pair.First.HasMix())
                .Select(pair => new FactorMix(cover, pair.First, cover.Rates.Readers[pair.Second.Places[0]])),
        ];

    private static bool Holds(Quote quote, RiskTexts texts, CheckedCover cover)
    {
        if (cover.Held.Length == 0 || quote.Covers.Any(part => Cells.NameKey(part.Cover) == Cells.NameKey(cover.Name)))
        {
            return true;
        }

        return texts.Take(cover.Held) is { } text && YesOrNo.OrNo(text) == true;
    }

    private sealed class FactorMix(CheckedCover cover, RateFactor factor, VariableReader reader)
    {
        public CheckedCover Cover => cover;

        public RateFactor Factor => factor;

        public Dictionary<string, double> YearsByLevel { get; } = [];

        public int Placed { get; private set; }

        public int Unplaced { get; private set; }

        public void Add(RiskTexts texts, double years)
        {
            var value = Read(texts);
            if (value is not { IsRefused: false, Level: var place })
            {
                Unplaced++;
                return;
            }

            var level = reader.Variable.Levels[place];
            YearsByLevel[level] = YearsByLevel.GetValueOrDefault(level) + years;
            Placed++;
        }

        private RiskValue? Read(RiskTexts texts)
        {
            try
            {
                var text = texts.ValueOf(reader.Variable.Column, cover.Rates.Derivations);
                return text is null || Derivation.ProblemIn(text) is not null
                    ? null
                    : reader.Read(text, texts.DecimalMark);
            }
            catch (InputException)
            {
                // Such as the name of a band that only another version has.
                return null;
            }
        }
    }
}
