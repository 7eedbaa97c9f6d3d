using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Web.Quotes;

/// <summary>The fields of the tariff in force, and the risk typed into them.</summary>
public sealed class RiskForm(Clients services, Address address, LastProduct lastProduct, DateOnly today)
{
    private readonly HashSet<string> demandedKeys = [];

    public string Product { get; set; } = address["tariff"] ?? "";

    public IReadOnlyList<string>? Products { get; private set; }

    public DescribeTariffResponse? Tariff { get; private set; }

    public List<RiskAnswer> Answers { get; private set; } = [];

    /// <summary>The roles of the fields that this form neither shows nor sends.</summary>
    public IReadOnlyList<string> IgnoredRoles { get; init; } = [];

    /// <summary>The answers in these roles that the chosen covers need.</summary>
    public List<RiskAnswer> Asked(params string[] roles) =>
        Answers.FindAll(answer => roles.Contains(answer.Field.Role) && IsAsked(answer));

    /// <summary>The answer that chooses a cover. Null if every quote has it, or if a rating field decides.</summary>
    public RiskAnswer? ChoiceOf(OfferedCover cover) =>
        Answers.Find(answer =>
            answer.Field.Role == FieldRoles.Cover && Cells.NameKey(answer.Field.Name) == Cells.NameKey(cover.Held)
        );

    /// <summary>Shows a hidden field that a refusal is about, as when a rule reads it. False if there is none.</summary>
    public bool Reveal(string? key) =>
        Answers.Find(answer => answer.Key == key && !IsAsked(answer)) is { } hidden && demandedKeys.Add(hidden.Key);

    /// <summary>Reads the risk, first asking for the fields again, since the version in force may have changed.</summary>
    public async Task<QuoteInput> ReadAsync(DateOnly? start, CancellationToken cancel)
    {
        if (Products is null or [])
        {
            Products = await services.ProductsAsync(cancel);
            Product = Product == "" ? lastProduct.Among(Products) : Product;
        }

        var input = new QuoteInput
        {
            Tariff = Product,
            StartDate = Locale.Iso(start),
            Decimal = "point",
        };
        var wanted = new DescribeTariffRequest { Tariff = input.Tariff, StartDate = input.StartDate };
        var tariff = await services.Quoting.DescribeTariffAsync(wanted, cancellationToken: cancel);
        cancel.ThrowIfCancellationRequested();
        Use(tariff, start ?? today);
        lastProduct.Remember(tariff.Tariff);

        // The next version may have another base risk, so a link spells out every value.
        address.Keep([("tariff", tariff.Tariff), .. Answers.Select(InLink)]);
        var given = Answers.Where(answer => IsAsked(answer) && !answer.IsLeftOut);
        input.Risk.Add(given.ToDictionary(answer => answer.Field.Name, answer => answer.Text));
        return input;
    }

    private bool IsAsked(RiskAnswer answer)
    {
        if (IgnoredRoles.Contains(answer.Field.Role))
        {
            return false;
        }

        var covers = Tariff?.Covers.Where(cover => answer.Field.Covers.Contains(cover.Name)) ?? [];
        return answer.Field.Covers.Count == 0
            || covers.Any(cover => ChoiceOf(cover)?.IsYes ?? true)
            || demandedKeys.Contains(answer.Key);
    }

    private (string, string?) InLink(RiskAnswer answer)
    {
        var isUnused = !IsAsked(answer) || answer is { StandsInFor: not null, IsLeftOut: true };
        return (answer.Key, isUnused ? null : answer.Text);
    }

    private void Use(DescribeTariffResponse tariff, DateOnly start)
    {
        var previous = Tariff;
        Tariff = tariff;
        if (previous is not null && previous.Tariff == tariff.Tariff)
        {
            Answers = tariff.Questions().ConvertAll(Kept);
            return;
        }

        address.Keep(Answers.Select(answer => (answer.Key, (string?)null)));
        demandedKeys.Clear();
        Answers = tariff.Questions();
        Answers.ForEach(answer => answer.SetToBase(start));
        ReadLink();
    }

    // A field that another version adds to a risk already typed must be answered, not assumed.
    private RiskAnswer Kept(RiskAnswer question)
    {
        var answer = Answers.Find(question.IsLike) ?? question;
        answer.MoveTo(question);
        return answer;
    }

    // One value that cannot be read must not leave the others at the base risk's.
    private void ReadLink()
    {
        InputException? firstFault = null;
        foreach (var answer in Answers.Where(answer => address[answer.Key] is not null))
        {
            try
            {
                answer.Read(address[answer.Key] ?? "");
            }
            catch (InputException fault)
            {
                firstFault ??= fault;
            }
        }

        if (firstFault is not null)
        {
            throw firstFault;
        }
    }
}
