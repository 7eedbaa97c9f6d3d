using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>A single quote's risk as one of its covers reads it.</summary>
internal sealed class CoverRequest
{
    private const int ColumnsListed = 40;

    public CoverRequest(CheckedProduct product, int place, QuoteInput input, RiskTexts texts, CoverTerm term)
    {
        Place = place;
        Cover = product.Covers[place];
        var readers = Cover.Rates.Readers;
        var values = new RiskValue[readers.Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = ReadValue(readers[i], texts);
        }

        var history = ReadHistory(Cover.Rates, input, texts);
        var level = Plan.Scale?.LevelOf(texts.TakeNumber(Plan.Scale.Column), history);
        Risk = new Risk(values, term, history, level);
        Class = Plan.Classes?.ClassOf(values);
    }

    /// <summary>Among the product's covers.</summary>
    public int Place { get; }

    public CheckedCover Cover { get; }

    public RatingPlan Plan => Cover.Plan;

    public Risk Risk { get; }

    /// <summary>Null if the cover has no risk classes.</summary>
    public string? Class { get; }

    public static ClaimHistory ReadHistory(CheckedTariff tariff, QuoteInput input, RiskTexts texts)
    {
        if (input.History is { } history && tariff.Message.HistoryPrefix.Length == 0)
        {
            return new ClaimHistory(history.Years, history.Claims, history.HasExpected ? history.Expected : null);
        }

        // A row of a file may be sent as a risk, history columns and all.
        foreach (var names in tariff.HistoryColumns)
        {
            var years = texts.TakeNumber(names.Years);
            var claims = texts.TakeNumber(names.Claims);
            if ((years ?? claims) is not null)
            {
                return new ClaimHistory(years ?? double.NaN, claims ?? double.NaN, texts.TakeNumber(names.Expected));
            }
        }

        return new ClaimHistory(0, 0, texts.TakeNumber(tariff.HistoryColumns[^1].Expected));
    }

    /// <summary>Reports what is doubtful about the risk's values and its record.</summary>
    public void Review(CheckedProduct product, Action<Notice> warn)
    {
        var rates = Cover.Rates;
        var values = Risk.Values.Span;
        for (var i = 0; i < values.Length; i++)
        {
            if (Plan.Variables[i].IsOutsideFittedRange(values[i]))
            {
                warn(new Notice("outside-range", rates.Readers[i].RangeWarning));
            }
        }

        if (!Risk.History.IsEmpty && product.HistoryCaveatOf(Cover) is { } caveat)
        {
            warn(caveat);
        }

        foreach (var check in rates.HistoryChecks)
        {
            if (check.AppliesTo(values[check.Place], Risk.History.Years))
            {
                warn(check.Doubt);
            }
        }
    }

    private static RiskValue FallBack(FallbackReader fallback, string text, string[] given, string decimalMark)
    {
        FallbackCell Cell(string column, string cell) =>
            fallback.TakesCoordinates && !Cells.IsMissing(cell)
                ? new FallbackCell(cell, Cells.ParseNumber(cell, $"risk.{column}", decimalMark))
                : new FallbackCell(cell);

        var match = fallback.Find([.. fallback.Columns.Zip(given, Cell)]);
        if (match.Level < 0)
        {
            throw new InputException(fallback.Problem(text, match), $"risk.{match.Column}");
        }

        return new RiskValue(match.Level, double.NaN);
    }

    private RiskValue ReadValue(VariableReader reader, RiskTexts texts)
    {
        var name = reader.Variable.Column;
        var text = texts.ValueOf(name, Cover.Rates.Derivations) ?? throw Lacks(name, texts);
        var value = Derivation.ProblemIn(text) is null
            ? reader.Read(text, texts.DecimalMark)
            : new RiskValue(RiskValue.NoLevel, double.NaN);
        if (reader.Fallback is { } fallback && reader.IsUnseen(text, value))
        {
            string[] given = [.. fallback.Columns.Select(column => texts.Take(column) ?? "")];
            value = FallBack(fallback, text, given, texts.DecimalMark);
            texts.Warn(new Notice("unseen-level", fallback.Warning(text, reader.Variable.Describe(value))));
        }

        return value.IsRefused ? throw Refusal(reader, text, value) : value;
    }

    private InputException Lacks(string name, RiskTexts texts)
    {
        var lacking = Cover.Rates.Derivations.InputsOf(name).First(column => texts.Take(column) is null);
        var needed = Wording.List(Cover.Rates.GivenColumns, ColumnsListed);
        var subject = Cover.Name.Length > 0 ? "cover" : "tariff";
        return new InputException(
            $"The risk lacks {Wording.Quoted(lacking)}. The {subject} needs {needed}.",
            $"risk.{lacking}"
        );
    }

    private InputException Refusal(VariableReader reader, string text, RiskValue value)
    {
        var name = reader.Variable.Column;
        var inputs = Cover.Rates.Derivations.InputsOf(name);
        var needsSource = inputs[0] != name && Derivation.ProblemIn(text) is null;
        var source = needsSource ? $" It follows from {string.Join(" and ", inputs.Select(Wording.Quoted))}." : "";
        return new InputException(reader.Problem(text, value) + source, $"risk.{inputs[0]}");
    }
}
