using Ratebook.Protos.Spec.V1;

namespace Ratebook.Web.Kit.Forms;

/// <summary>Names that each have a number, typed as "2024: 1.05; 2025: 1.3".</summary>
public abstract class PairsField<T> : ParsedField<IReadOnlyList<T>>
{
    protected override IReadOnlyList<T> Empty => [];

    protected override string DefaultPlaceholder => $"Such as {Format(Example)}";

    protected abstract IReadOnlyList<T> Example { get; }

    protected abstract T Join(string name, double number);

    protected abstract (string Name, double Number) Split(T pair);

    protected override IReadOnlyList<T> Parse(string typed) => [.. typed.Listed().Select(ParsePair)];

    protected override string Format(IReadOnlyList<T>? value) =>
        string.Join("; ", (value ?? []).Select(Split).Select(pair => $"{pair.Name}: {Show.Typed(pair.Number)}"));

    private T ParsePair(string text)
    {
        var parts = text.Split([':', '='], StringSplitOptions.TrimEntries);
        if (parts is not [{ Length: > 0 } name, { Length: > 0 } number] || number.Contains('%'))
        {
            throw new InputException($"{Label}: write them as {Format(Example)}.");
        }

        return Join(name, Show.Parse(number, Label));
    }
}

/// <summary>A factor for each of some periods.</summary>
public sealed class PeriodValuesField : PairsField<PeriodValue>
{
    protected override IReadOnlyList<PeriodValue> Example => [Join("2024", 1.05), Join("2025", 1.1)];

    protected override PeriodValue Join(string name, double number) => new() { Period = name, Value = number };

    protected override (string Name, double Number) Split(PeriodValue pair) => (pair.Period, pair.Value);
}

/// <summary>A link ratio for each of some ages.</summary>
public sealed class LinkRatiosField : PairsField<SelectedLink>
{
    protected override IReadOnlyList<SelectedLink> Example =>
        [new() { Age = 12, Ratio = 1.8 }, new() { Age = 24, Ratio = 1.2 }];

    protected override SelectedLink Join(string name, double number) =>
        new() { Age = Show.Parse(name, Label), Ratio = number };

    protected override (string Name, double Number) Split(SelectedLink pair) => (Show.Typed(pair.Age), pair.Ratio);
}
