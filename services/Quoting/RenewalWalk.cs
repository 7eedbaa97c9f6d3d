using System.Globalization;
using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Tables;

namespace Ratebook.Quoting;

/// <summary>Splits the change from an old quote to a new one by its causes, undoing one cause at a time.</summary>
/// <param name="inForce">The version that priced the new quote.</param>
/// <param name="start">The new quote's first day.</param>
/// <param name="input">What was asked.</param>
/// <param name="quote">The new quote.</param>
/// <param name="estimateOf">The present estimate for a risk class of the cover at a place.</param>
internal sealed class RenewalWalk(
    InForce inForce,
    DateOnly start,
    QuoteInput input,
    Quote quote,
    Func<int, string, Task<double>> estimateOf
)
{
    private readonly List<PremiumChange> undone = [];
    private readonly CheckedProduct tariff = inForce.Tariff;
    private QuoteInput risk = RenewalRisk.AsItWas(input, quote, inForce.Tariff);
    private decimal total = Money(quote.Total);

    /// <summary>The causes from the old quote onwards. Their amounts add up to the difference of the totals.</summary>
    public async Task<IEnumerable<PremiumChange>> BackToAsync(SavedQuote previous)
    {
        var old = RenewalRisk.AsItWas(previous.Input, previous.Quote, tariff);
        if (tariff.Message.Renewal is { } bounds)
        {
            await UndoAsync(new() { Kind = "bounds" }, earlier => earlier.Risk.Remove(bounds.Previous));
        }

        await UndoAsync(new() { Kind = "underwriter" }, earlier => earlier.Discretion = old.Discretion);
        await UndoAsync(new() { Kind = "history" }, earlier => PutBackHistory(earlier, old));
        foreach (
            var field in tariff
                .Inputs.Reverse()
                .Where(field => !IsOfHistory(field) && field.Role != InputFields.RenewalRole)
        )
        {
            var fallbacks = tariff.Covers.SelectMany(cover => cover.Rates.FallbackColumnsOf(field.Name));
            await UndoFieldAsync([field.Name, .. fallbacks.Distinct()], old);
        }

        await UndoAsync(new() { Kind = "cover" }, earlier => earlier.Exposure = old.Exposure);
        await UndoAsync(new() { Kind = "class" }, _ => { }, previous.Quote);

        // What last year's bounds held back falls due now, and is no change of the rates.
        MoveTo(WithoutBounds(previous.Quote), new() { Kind = "rates" });
        MoveTo(Money(previous.Quote.Total), new() { Kind = "earlier-bounds" });
        return Enumerable.Reverse(undone);
    }

    private static bool IsOfHistory(RatingField field) =>
        field.Role is InputFields.HistoryRole or InputFields.ScaleRole;

    private static void PutBack(QuoteInput earlier, QuoteInput old, IEnumerable<string> columns)
    {
        foreach (var column in columns)
        {
            earlier.Risk.Remove(column);
            if (old.Risk.TryGetValue(column, out var text))
            {
                earlier.Risk[column] = text;
            }
        }
    }

    private static decimal Money(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private static string ValueOf(QuoteInput input, string column) => input.Risk.GetValueOrDefault(column, "");

    // An unknown postcode means nothing without its coordinates, so they go back with it.
    private async Task UndoFieldAsync(List<string> columns, QuoteInput old)
    {
        bool HasChanged(string column) => Cells.LevelKey(ValueOf(old, column)) != Cells.LevelKey(ValueOf(risk, column));

        if (columns.Find(HasChanged) is not { } name)
        {
            return;
        }

        var change = new PremiumChange
        {
            Kind = "field",
            Name = name,
            Before = ValueOf(old, name),
            After = ValueOf(risk, name),
        };
        await UndoAsync(change, earlier => PutBack(earlier, old, columns));
    }

    private async Task UndoAsync(PremiumChange change, Action<QuoteInput> putBack, Quote? classesAsIn = null)
    {
        var earlier = risk.Clone();
        putBack(earlier);
        try
        {
            var request = new QuoteRequest(tariff, earlier, start);
            if (request.IsDeclined)
            {
                return;
            }

            var factors = await Task.WhenAll(request.Covers.Select(cover => ClassFactorAsync(cover, classesAsIn)));
            MoveTo(Money(request.Quote(factors).Total), change);
            risk = earlier;
        }
        catch (InputException)
        {
            // This version cannot price the old value, so its effect stays with the rates.
        }
    }

    private async Task<double> ClassFactorAsync(CoverRequest cover, Quote? asIn)
    {
        if (cover.Class is null)
        {
            return 1;
        }

        // Factors of two schemes are measured against different rates, so then only their sum means anything.
        var scheme = inForce.SchemeOf(cover.Place);
        var earlier =
            asIn?.SchemeId == scheme
                ? asIn.ClassFactor
                : asIn?.Covers.FirstOrDefault(part => part.SchemeId == scheme)?.ClassFactor;
        return earlier ?? await estimateOf(cover.Place, cover.Class);
    }

    private void PutBackHistory(QuoteInput earlier, QuoteInput old)
    {
        earlier.History = old.History;
        PutBack(earlier, old, tariff.Inputs.Where(IsOfHistory).Select(field => field.Name));
    }

    // The bounds' line stands before tax, which is a share of all lines above it.
    private decimal WithoutBounds(Quote earlier)
    {
        decimal SumOf(string kind) => earlier.Lines.Where(line => line.Kind == kind).Sum(line => Money(line.Amount));

        var paid = Money(earlier.Total);
        var bounded = SumOf("renewal");
        return bounded == 0
            ? paid
            : paid - tariff.Plan.Currency.Round((double)(bounded * paid / (paid - SumOf("tax"))));
    }

    private void MoveTo(decimal earlierTotal, PremiumChange change)
    {
        if (earlierTotal != total)
        {
            change.Amount = (total - earlierTotal).ToString(CultureInfo.InvariantCulture);
            undone.Add(change);
        }

        total = earlierTotal;
    }
}
