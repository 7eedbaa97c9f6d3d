using System.Collections.Concurrent;
using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Quotation;
using Ratebook.ServiceDefaults;
using Ratebook.ServiceDefaults.Hosting;
using Ratebook.Tables;

namespace Ratebook.Quoting;

/// <summary>Prices a file of risks with the version in force and the current class factors.</summary>
internal sealed class FilePricer(PublishedTariffs tariffs, ClassFactors classFactors, FitQueue queue, TimeProvider time)
{
    private const int MaxParallelLookUps = 32;

    /// <summary>Writes the priced file, and returns the counts and warnings.</summary>
    public async Task<PriceFileResponse> PriceAsync(
        PriceFileRequest request,
        Stream input,
        Stream output,
        CancellationToken cancel
    )
    {
        var start = Days.ParseOrToday(request.StartDate, "start_date", time);
        var inForce = await tariffs.FindAsync(request.Tariff, start);
        var risks = await queue.RunAsync(() => Read(request.File, input, inForce.Tariff, start, cancel), cancel);
        var classes = await queue.RunAsync(risks.Classes, cancel);
        var factors = await FactorsAsync(inForce, classes, cancel);
        var response = await queue.RunAsync(() => Price(risks, inForce, factors, output, cancel), cancel);
        Quoter.Quotes.Add(response.Priced);
        return response;
    }

    private static RiskTable Read(
        FilePart file,
        Stream input,
        CheckedProduct tariff,
        DateOnly start,
        CancellationToken cancel
    )
    {
        tariff.RequirePremium();
        var options = ReadOptionMessages.ToTableOptions(file.Options);
        return new RiskTable(tariff, TableReader.Read(input, file.Name, options, cancel)) { DefaultStart = start };
    }

    private static PriceFileResponse Price(
        RiskTable risks,
        InForce inForce,
        IReadOnlyDictionary<(int Cover, string Class), KnownFactor> factors,
        Stream output,
        CancellationToken cancel
    )
    {
        var prices = risks.Price((cover, name) => factors[(cover, name)].Factor, cancel);
        PricedCsv.Write(risks, prices, output);

        List<Notice> warnings = [.. risks.Warnings(), .. OtherVersions(risks, inForce), .. Outcomes(risks, prices)];
        if (factors.Values.Any(known => known.IsStale))
        {
            warnings.Add(Quoter.StaleClass);
        }

        if (inForce.Stale)
        {
            warnings.Add(Quoter.StaleTariff);
        }

        var refused = prices.Count(price => price.Refusal is not null);
        var declined = prices.Count(price => price.Outcome == Outcome.Decline);
        return new PriceFileResponse
        {
            Priced = prices.Length - refused - declined,
            Refused = refused,
            Declined = declined,
            Warnings = { warnings.Select(Quoter.ToMessage) },
            TariffVersion = inForce.Publication.Number,
        };
    }

    // A program that knows nothing of the column of outcomes still shows warnings.
    private static IEnumerable<Notice> Outcomes(RiskTable risks, PricedRow[] prices)
    {
        RowNotes With(Outcome outcome) => RowNotes.Where(risks.Table, row => prices[row].Outcome == outcome);

        return
        [
            .. With(Outcome.Decline).Notice("declined", "a rule declines the risk, so it has no premium."),
            .. With(Outcome.Refer).Notice("referred", "an underwriter must accept the risk."),
        ];
    }

    private static IEnumerable<Notice> OtherVersions(RiskTable risks, InForce inForce)
    {
        var used = inForce.Publication;
        var rows = risks.Starting(day => inForce.Versions.InForceOn(day) is { } own && own.TariffId != used.TariffId);
        return rows.Notice(
            "other-version",
            $"cover starts when another version is in force, but the whole file is priced by version {used.Number}. "
                + "Price these rows apart, with their own start date."
        );
    }

    private async Task<IReadOnlyDictionary<(int Cover, string Class), KnownFactor>> FactorsAsync(
        InForce inForce,
        HashSet<(int Cover, string Class)> classes,
        CancellationToken cancel
    )
    {
        var factors = new ConcurrentDictionary<(int Cover, string Class), KnownFactor>();
        var options = new ParallelOptions { MaxDegreeOfParallelism = MaxParallelLookUps, CancellationToken = cancel };
        await Parallel.ForEachAsync(classes, options, LookUpAsync);
        return factors;

        async ValueTask LookUpAsync((int Cover, string Class) key, CancellationToken _)
        {
            var (estimate, isStale) = await classFactors.GetAsync(inForce.SchemeOf(key.Cover), key.Class);
            factors[key] = new KnownFactor(estimate.Estimate, isStale);
        }
    }

    private readonly record struct KnownFactor(double Factor, bool IsStale);
}
