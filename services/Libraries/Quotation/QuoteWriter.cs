using System.Globalization;
using Ratebook.Pricing;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Quotation;

/// <summary>Prices a request and writes the quote.</summary>
internal static class QuoteWriter
{
    private const int MaxClaimsForeseen = 2;

    // Besides its factors, a cover has at most this many lines, and so has the policy besides its rules.
    private const int OtherLines = 8;

    public static Quote Write(QuoteRequest request, ReadOnlySpan<double> classFactors, bool nextYear)
    {
        var plan = request.Product.Plan;
        var terms = request.Terms;
        var quote = new Quote
        {
            Currency = plan.Currency.Code,
            Tariff = plan.Name,
            StartDate = Days.Text(request.Start),
            Exposure = terms.Term.Years,
        };
        AddOutcome(quote, terms);
        if (request.IsDeclined)
        {
            return quote;
        }

        var prices = new Price[request.Covers.Count];
        Span<double> premiums = stackalloc double[request.Product.Covers.Length];
        var capacity = OtherLines + (terms.Rules?.Count ?? 0);
        for (var i = 0; i < prices.Length; i++)
        {
            var cover = request.Covers[i];
            prices[i] = cover.Plan.Price(cover.Risk, classFactors[i]);
            premiums[cover.Place] = prices[i].RiskPremium;
            capacity += OtherLines + cover.Plan.Factors.Length;
        }

        var price = plan.Price(premiums, terms);
        quote.Total = Text(plan.Currency.Round(price.Total));
        quote.RiskPremium = price.RiskPremium;
        quote.AnnualTotal = plan.Renewal is null ? "" : Text(plan.Currency.Round(price.Annual));

        var itemiser = new Itemiser(plan, capacity);
        AddCovers(quote, request, prices, itemiser);
        var lines = itemiser.Finish(premiums, terms, price);
        quote.Lines.Capacity = lines.Count;
        foreach (var line in lines)
        {
            quote.Lines.Add(ToMessage(line));
        }

        if (nextYear)
        {
            AddNextYear(quote, request, prices, price);
            AddPriorsOfScales(quote, request, prices);
        }

        return quote;
    }

    private static string Text(decimal money) => money.ToString(CultureInfo.InvariantCulture);

    private static QuoteLine ToMessage(in PriceLine line)
    {
        var message = new QuoteLine
        {
            Kind = line.Kind.Code,
            Amount = Text(line.Amount),
            Name = line.Name,
            Level = line.Level,
            Cover = line.Cover,
        };
        if (line.Factor is { } factor)
        {
            message.Factor = factor;
        }

        return message;
    }

    private static void AddOutcome(Quote quote, in PolicyTerms terms)
    {
        var outcome = terms.Outcome;
        quote.Outcome = outcome.Word();
        if (outcome == Outcome.Accept)
        {
            return;
        }

        var stopping = terms
            .Rules!.Where(rule => rule.Outcome != Outcome.Accept)
            .OrderByDescending(rule => rule.Outcome);
        quote.Reasons.Add(
            stopping.Select(rule => new OutcomeReason
            {
                Rule = rule.Name,
                Outcome = rule.Outcome.Word(),
                Reason = rule.Reason,
            })
        );

        // A program that knows nothing of outcomes still shows warnings.
        if (outcome == Outcome.Refer)
        {
            var reasons = string.Join("; ", quote.Reasons.Select(reason => reason.Reason));
            quote.Warnings.Add(
                new Protos.Common.V1.Warning
                {
                    Code = "referred",
                    Message = $"An underwriter must accept this risk: {reasons}.",
                }
            );
        }
    }

    private static void AddCovers(Quote quote, QuoteRequest request, Price[] prices, Itemiser itemiser)
    {
        for (var i = 0; i < prices.Length; i++)
        {
            var cover = request.Covers[i];
            var amount = itemiser.AddCover(cover.Cover.Name, cover.Plan, cover.Risk, prices[i]);
            var history = cover.Plan.BonusMalus is { } rule
                ? cover.Plan.Weigh(rule, cover.Risk, prices[i].Rate, prices[i].ClassFactor)
                : (WeighedHistory?)null;
            var part = PartOf(cover, prices[i], history);
            quote.ModeratePremium += prices[i].Moderate;
            quote.ExtremePremium += prices[i].Extreme;
            quote.PurePremium += prices[i].Pure;
            if (i == 0)
            {
                DescribeByFirstCover(quote, part, history, cover.Plan.OffBalance);
            }

            if (request.Product.HasCovers)
            {
                part.Amount = Text(amount);
                quote.Covers.Add(part);
            }
        }
    }

    private static CoverPart PartOf(CoverRequest cover, in Price price, WeighedHistory? weighed)
    {
        var years = cover.Risk.Term.Years;
        var part = new CoverPart
        {
            Cover = cover.Cover.Name,
            Label = cover.Cover.Label,
            PurePremium = price.Pure,
            RiskPremium = price.RiskPremium,
            ClassFactor = price.ClassFactor,
            BonusMalusFactor = price.BonusMalusFactor,
            RiskClass = cover.Class ?? "",
        };
        if (cover.Plan.BaseFrequency is not null)
        {
            part.ExpectedClaims = price.Rate.Frequency * years;
        }

        if (weighed is { } history)
        {
            part.PriorShape = history.Prior.Shape;
            part.PriorRate = history.Prior.Rate;
            part.HistoryExpected = history.Expected;
            part.RenewalHistoryExpected = history.Expected + (history.Prior.Mean * years);
        }

        if (cover.Plan.Scale is { } scale && cover.Risk.ScaleLevel is { } level)
        {
            var next = Enumerable.Range(0, MaxClaimsForeseen + 1).Select(claims => scale.Next(level, claims));
            part.Scale = new ScalePlace { Level = level, NextLevels = { next } };
        }

        return part;
    }

    private static void DescribeByFirstCover(Quote quote, CoverPart part, WeighedHistory? weighed, double offBalance)
    {
        quote.ClassFactor = part.ClassFactor;
        quote.BonusMalusFactor = part.BonusMalusFactor;
        quote.RiskClass = part.RiskClass;
        quote.Scale = part.Scale;
        if (part.HasExpectedClaims)
        {
            quote.ExpectedClaims = part.ExpectedClaims;
        }

        if (weighed is { } history)
        {
            quote.PriorShape = history.Prior.Shape;
            quote.PriorRate = history.Prior.Rate;
            quote.HistoryExpected = part.HistoryExpected;
            quote.RenewalHistoryExpected = part.RenewalHistoryExpected;
        }

        if (offBalance != 1)
        {
            quote.OffBalance = offBalance;
        }
    }

    /// <summary>A scale prices without a prior, but another scale is designed from one.</summary>
    private static void AddPriorsOfScales(Quote quote, QuoteRequest request, Price[] prices)
    {
        foreach (var (i, cover) in request.Covers.Index())
        {
            if (
                cover.Plan is not { Scale: not null, BaseFrequency: not null }
                || BonusMalusMessages.ReadWhateverThePredictor(cover.Cover.Rates.Message) is not { } drivers
            )
            {
                continue;
            }

            var inOwnYears = drivers with { Basis = HistoryBasis.OwnYears };
            var prior = cover.Plan.PriorOf(inOwnYears, prices[i].Rate, prices[i].ClassFactor);
            if (request.Product.HasCovers)
            {
                quote.Covers[i].PriorShape = prior.Shape;
                quote.Covers[i].PriorRate = prior.Rate;
            }

            if (i == 0)
            {
                quote.PriorShape = prior.Shape;
                quote.PriorRate = prior.Rate;
            }
        }
    }

    /// <summary>The claims are those of the first cover held. The list ends where a rule would decline the renewal.</summary>
    private static void AddNextYear(Quote quote, QuoteRequest request, Price[] prices, in PolicyPrice now)
    {
        var product = request.Product;
        var yearsLater = Math.Round(request.Terms.Term.Years, MidpointRounding.AwayFromZero);
        double? previous = product.Plan.Renewal is null ? null : (double)product.Plan.Currency.Round(now.Annual);
        var premiums = new double[product.Covers.Length];
        for (var claims = 0; claims <= MaxClaimsForeseen; claims++)
        {
            Risk? first = null;
            foreach (var (i, cover) in request.Covers.Index())
            {
                var renewed = cover.Plan.Renewed(cover.Risk, prices[i], i == 0 ? claims : 0);
                premiums[cover.Place] = cover.Plan.Price(renewed, prices[i].ClassFactor).RiskPremium;
                first ??= cover.Place == 0 ? renewed : null;
            }

            var matches = product.Rules.Match(request.Rules with { Renewal = (yearsLater, first) });
            if (matches.IsDeclined)
            {
                return;
            }

            var terms = new PolicyTerms(CoverTerm.OneYear, matches.Holding, Previous: previous);
            quote.NextYearTotals.Add(Text(product.Plan.Currency.Round(product.Plan.Price(premiums, terms).Total)));
        }
    }
}
