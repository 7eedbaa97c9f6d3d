using Ratebook.Core;
using Ratebook.Pricing;
using Ratebook.Protos.Common.V1;
using Ratebook.Protos.Quoting.V1;

namespace Ratebook.Quotation;

/// <summary>One risk, read against a product. With the factors of its classes it becomes a quote.</summary>
internal sealed class QuoteRequest
{
    private readonly QuoteInput input;
    private readonly RiskTexts texts;
    private readonly List<CoverRequest> covers = [];

    /// <param name="product">Prices the risk.</param>
    /// <param name="input">The risk.</param>
    /// <param name="start">The first day of cover.</param>
    /// <param name="appliesRules">False if only the risk's claims are wanted, which no rule changes.</param>
    public QuoteRequest(CheckedProduct product, QuoteInput input, DateOnly start, bool appliesRules = true)
    {
        Product = product;
        this.input = input;
        texts = new RiskTexts(input, product, start);
        var term = QuoteTerm.Read(product, input, texts, start);
        if (term.StartInRisk is { } startInRisk && startInRisk != start)
        {
            texts.Warn(QuoteTerm.OtherStart(startInRisk, start));
        }

        var hasRules = appliesRules && !product.Plan.Rules.IsEmpty;
        var matches = hasRules ? product.Rules.Match(Rules) : default;
        Terms = new PolicyTerms(term.Term, matches.Holding);

        // A risk that is declined may well have values that have no rate.
        if (matches.IsDeclined)
        {
            return;
        }

        ReadCovers(term.Term);
        if (matches.Open is { } open)
        {
            Rules.Settle(open);
        }

        Terms = Terms with { Discretion = ReadDiscretion(), Previous = ReadPrevious() };
    }

    public CheckedProduct Product { get; }

    public DateOnly Start => texts.Start;

    public PolicyTerms Terms { get; }

    /// <summary>The covers held. A declined risk has none.</summary>
    public IReadOnlyList<CoverRequest> Covers => covers;

    public bool IsDeclined => covers.Count == 0;

    public QuoteRules Rules => new(Product, input, texts);

    /// <param name="classFactors">The factor of the class of each of <see cref="Covers"/>.</param>
    /// <param name="nextYear">Also gives the totals of a further year, after 0, 1 and 2 claims in this cover.</param>
    public Quote Quote(ReadOnlySpan<double> classFactors, bool nextYear = false)
    {
        var quote = QuoteWriter.Write(this, classFactors, nextYear);
        AddWarnings(quote.Warnings);
        return quote;
    }

    /// <summary>Adds what is doubtful about the risk.</summary>
    public void AddWarnings(IList<Warning> warnings)
    {
        foreach (var cover in covers)
        {
            cover.Review(Product, Warn);
        }

        for (var i = 0; i < texts.Warnings.Count; i++)
        {
            Warn(texts.Warnings[i]);
        }

        if (!IsDeclined && Product.Age?.WarningFor(Start, Terms.Term.Years) is { } aged)
        {
            Warn(aged);
        }

        if (!IsDeclined && texts.Unused is { Count: > 0 } unused)
        {
            Warn(new Notice("unused-fields", $"The tariff does not use {Wording.List(unused)}."));
        }

        // Two variables that read one column have the same things to say.
        void Warn(Notice notice)
        {
            var warning = new Warning { Code = notice.Code, Message = notice.Message };
            if (!warnings.Contains(warning))
            {
                warnings.Add(warning);
            }
        }
    }

    private void ReadCovers(CoverTerm term)
    {
        for (var place = 0; place < Product.Covers.Length; place++)
        {
            var cover = Product.Covers[place];
            if (!IsHeld(cover))
            {
                continue;
            }

            try
            {
                covers.Add(new CoverRequest(Product, place, input, texts, term));
            }
            catch (InputException refusal) when (Product.HasCovers)
            {
                throw TariffCovers.About(cover.Name, refusal);
            }
        }

        InputException.Unless(covers.Count > 0, CheckedProduct.NoCoverHeld, "risk");
    }

    private bool IsHeld(CheckedCover cover)
    {
        if (cover.Held.Length == 0)
        {
            return true;
        }

        if (texts.Take(cover.Held) is not { } text)
        {
            throw new InputException(
                $"The risk lacks {Wording.Quoted(cover.Held)}: yes or no for the cover {Wording.Quoted(cover.Name)}.",
                $"risk.{cover.Held}"
            );
        }

        return YesOrNo.OrNo(text) ?? throw new InputException(cover.HeldProblem(text), $"risk.{cover.Held}");
    }

    private UnderwriterChange? ReadDiscretion() =>
        input.Discretion is { Change: not 0 } given
            ? new UnderwriterChange(given.Change, given.Reason, Product.Plan.Discretion)
            : null;

    private double? ReadPrevious()
    {
        if (Product.Message.Renewal is not { } renewal || texts.TakeNumber(renewal.Previous) is not { } previous)
        {
            return null;
        }

        return PolicyTerms.CheckedPrevious(previous, renewal.Previous);
    }
}
