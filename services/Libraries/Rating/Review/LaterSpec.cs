using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Protos.Spec.V1;
using Ratebook.Protos.Tariffs.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Data;
using Ratebook.Rating.Lifecycle;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Review;

/// <summary>
/// Moves a tariff's spec on to later data. A date or a period that still stands as the tariff has it would shut the new
/// experience out or leave it immature, so each is moved, and noted.
/// </summary>
internal sealed class LaterSpec
{
    private const int Months = 12;

    private readonly Tariff earlier;
    private readonly Spec before;

    /// <param name="earlier">The tariff.</param>
    /// <param name="given">A spec to start from; null for the tariff's own, with its adjustments.</param>
    /// <param name="until">The last day observed in the later data, or empty.</param>
    public LaterSpec(Tariff earlier, Spec? given, string until)
    {
        this.earlier = earlier;
        var own = CarryOver.SpecOf(earlier);
        InputException.Unless(
            (given ?? own)?.Policies is not null,
            $"{Wording.Quoted(earlier.Name)} is a rate table without a spec. Give one that names the data's columns.",
            "spec"
        );
        before = own ?? new Spec { Policies = new PolicyColumns() };
        Spec = (given ?? before).Clone();
        Spec.Restatement = null;
        MoveUntil(until);
        OpenFilterOnPeriods();
    }

    public Spec Spec { get; }

    /// <summary>What was changed, in words.</summary>
    public List<string> Notes { get; } = [];

    public List<Notice> Warnings { get; } = [];

    /// <summary>Reads the data's periods, and moves on the date priced, the development and a control on the period.</summary>
    public Spec MoveOn(PortfolioFiles files, ReviewOptions options)
    {
        var book = files.BookFor(new Spec(SpecRules.Checked(Spec)) { Trend = null, Development = null });
        var periods = new BookPeriods(book);
        MoveDatePriced(options.To, periods, book);
        Spec.Development = Moved(Spec.Development, before.Development, periods, book);
        foreach (var cover in Spec.Covers)
        {
            cover.Development = Moved(cover.Development, before.FindCover(cover.Name)?.Development, periods, book);
        }

        var controls = Spec.Factors.Where(rule =>
            rule.IsControl() && rule.IsOfPeriod(Spec) && rule.Control != periods.Names[^1]
        );
        foreach (
            var rule in controls.Where(rule =>
                before.Factors.Any(old => (old.Name, old.Control) == (rule.Name, rule.Control))
            )
        )
        {
            Notes.Add($"{Wording.Quoted(rule.Name)} is held at {periods.Names[^1]}, in place of {rule.Control}.");
            rule.Control = periods.Names[^1];
        }

        if (
            Spec.Indication is { OnLevel.Count: > 0 } assumptions
            && assumptions.OnLevel.Equals(before.Indication?.OnLevel)
        )
        {
            assumptions.OnLevel.Clear();
            Notes.Add("The on-level factors were to earlier rates, and are dropped.");
        }

        if (options.Complement)
        {
            Spec.Complement = new Complement { File = $"{earlier.Name}.json", Tariff = earlier.ToByteString() };
            Notes.Add("The relativities are drawn towards the earlier tariff's.");
        }
        else if (Spec.Complement is not null && Spec.Complement.Equals(before.Complement))
        {
            Spec.Complement = null;
            Notes.Add("The earlier tariff's own complement is dropped.");
        }

        return Spec;
    }

    private void MoveUntil(string until)
    {
        var policies = Spec.Policies;
        InputException.Unless(
            until.Length > 0 || policies.Until.Length == 0 || policies.Until != before.Policies.Until,
            $"The tariff's data was observed until {policies.Until}, which would cut off the new cover. Give the last day "
                + "observed in the new data as 'until'.",
            "until"
        );
        policies.Until = until.Length > 0 ? until : policies.Until;
    }

    private void OpenFilterOnPeriods()
    {
        var policies = Spec.Policies;
        bool IsOfPeriod(string field) =>
            Cells.NameKey(field) == Cells.NameKey(policies.Period)
            || Spec.Factors.Any(rule => rule.IsOfPeriod(Spec) && Cells.NameKey(rule.Name) == Cells.NameKey(field));
        var closed = policies.Where.Where(condition =>
            IsOfPeriod(condition.Field) && (condition.HasBelow || !condition.HasFrom)
        );
        foreach (var condition in closed.Intersect(before.Policies.Where).ToList())
        {
            policies.Where.Remove(condition);
            policies.Where.Add(
                condition.HasFrom ? [new Condition { Field = condition.Field, From = condition.From }] : []
            );
            var message =
                $"The filter on {Wording.Quoted(condition.Field)} would shut out later periods, so it is lifted.";
            Warnings.Add(new Notice("filter-lifted", message));
        }
    }

    private void MoveDatePriced(string given, BookPeriods periods, Book book)
    {
        var date = Spec.PricedFor();
        InputException.Unless(
            date.Length > 0 || given.Length == 0,
            "The spec has no 'trend', so a date to price for would change nothing. Review with a spec that has one.",
            "to"
        );
        InputException.Unless(
            Spec.Trend is not { From.Length: > 0 } trend || trend.From != before.Trend?.From,
            "The data has no dates, so its mean date cannot be moved on. Review with a spec that has a new 'trend.from'.",
            "trend.from"
        );
        if (date.Length == 0 || (given.Length == 0 && date != before.PricedFor()))
        {
            return;
        }

        var to =
            given.Length > 0 ? Days.Parse(given, "to") : Days.Parse(date, "to").AddMonths(MonthsMovedOn(periods, book));
        foreach (var each in Spec.Covers.Select(cover => cover.Trend).Append(Spec.Trend))
        {
            each?.To = Days.Text(to);
        }

        Notes.Add($"The tariff is for claims around {Days.Text(to)}. The earlier one was for {date}.");
    }

    private int MonthsMovedOn(BookPeriods periods, Book book)
    {
        var earlierEnd = earlier.AllRates().Select(rates => rates.Fit?.Trend?.LastDay).Max(StringComparer.Ordinal);
        if (earlierEnd is not { Length: > 0 } || periods.Stretches is null)
        {
            throw new InputException("Give the mean date of the claims to be priced as 'to'.", "to");
        }

        var end = book.Columns.LastDayObserved() is { } until ? Calendar.YearOf(until) : periods.Stretches[^1].To;
        return Math.Max(0, (int)Math.Round((end - Restating.TimeOf(earlierEnd)) * Months));
    }

    /// <summary>The same factors for periods of the same age.</summary>
    private Development? Moved(Development? development, Development? earlierOne, BookPeriods periods, Book book)
    {
        var fitted = earlier
            .AllRates()
            .Select(rates => rates.Spec)
            .FirstOrDefault(own => own?.Restatement?.HasLatest == true);
        var shift = fitted is null ? 0 : Restating.YearsMovedOn(book, fitted);
        if (development is null || !development.Equals(earlierOne) || shift == 0)
        {
            return development;
        }

        var middles = periods.RequireCalendar("development").Select(period => period.Middle);
        IEnumerable<PeriodValue> ByPeriod(DevelopmentFactors factors) =>
            periods
                .Names.Zip(middles, (name, time) => new PeriodValue { Period = name, Value = factors.At(time) })
                .SkipWhile(entry => entry.Value == 1);

        const string Message =
            "The new periods have the development that periods of the same age had in the earlier tariff. That holds "
            + "only if the data was taken as long after its last period. If not, review with a spec that has new factors.";
        Warnings.Add(new Notice("development-carried", Message));
        return new Development
        {
            Cost = { ByPeriod(DevelopmentFactors.OfCost(development, shift)) },
            Claims = { ByPeriod(DevelopmentFactors.OfClaims(development, shift)) },
        };
    }
}
