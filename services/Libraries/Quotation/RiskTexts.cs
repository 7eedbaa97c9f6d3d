using Ratebook.Core;
using Ratebook.Protos.Quoting.V1;
using Ratebook.Tables;

namespace Ratebook.Quotation;

/// <summary>The named values of a single quote's risk. Names match as a file's columns do.</summary>
internal sealed class RiskTexts
{
    private readonly QuoteInput input;
    private readonly CheckedProduct product;

    // Null for the usual request, which has the product's inputs under their exact names and nothing else.
    private readonly Dictionary<string, string>? namesByKey;
    private readonly HashSet<string>? usedNames;
    private Dictionary<string, string?>? derivedValues;
    private List<Notice>? warnings;

    public RiskTexts(QuoteInput input, CheckedProduct product, DateOnly start)
    {
        this.input = input;
        this.product = product;
        Start = start;
        if (HasOnlyExactNames())
        {
            return;
        }

        namesByKey = [];
        usedNames = [];
        foreach (var name in input.Risk.Keys)
        {
            var key = Cells.NameKey(name);
            if (!namesByKey.TryAdd(key, name))
            {
                var first = namesByKey[key];
                throw new InputException($"The risk gives {Wording.Quoted(first)} twice.", $"risk.{first}");
            }
        }
    }

    /// <summary>The quote's first day of cover.</summary>
    public DateOnly Start { get; }

    public string DecimalMark => input.Decimal;

    /// <summary>What was found doubtful while reading.</summary>
    public IReadOnlyList<Notice> Warnings => warnings ?? (IReadOnlyList<Notice>)[];

    /// <summary>The names that nothing has taken, and that no other cover or rule would.</summary>
    public IReadOnlyList<string> Unused
    {
        get
        {
            if (usedNames is null || usedNames.Count == input.Risk.Count)
            {
                return [];
            }

            var known = product.Inputs.SelectMany(each => each.ColumnNames()).Select(Cells.NameKey);
            return [.. input.Risk.Keys.Except(usedNames).ExceptBy(known, Cells.NameKey)];
        }
    }

    public void Warn(Notice warning) => (warnings ??= []).Add(warning);

    /// <summary>The text under a name, which then counts as used; null if there is none.</summary>
    public string? Take(string name)
    {
        if (namesByKey is null)
        {
            return input.Risk.TryGetValue(name, out var text) ? text : null;
        }

        if (!namesByKey.TryGetValue(Cells.NameKey(name), out var givenName))
        {
            return null;
        }

        usedNames?.Add(givenName);
        return input.Risk[givenName];
    }

    /// <summary>Null if the risk gives no such text, or an empty one.</summary>
    public double? TakeNumber(string name) =>
        Take(name) is { } text && !Cells.IsMissing(text) ? Cells.ParseNumber(text, $"risk.{name}", DecimalMark) : null;

    /// <summary>The text of a column that may be derived; null if the risk does not give what that needs.</summary>
    public string? ValueOf(string column, Derivations derivations)
    {
        if (derivations.Find(column) is not { } derivation)
        {
            return Take(column);
        }

        // Covers may read one column of deductibles and offer different amounts, so a choice is not shared.
        if (derivation is OptionChoice)
        {
            return derivation.Derive(this);
        }

        derivedValues ??= [];
        if (!derivedValues.TryGetValue(derivation.Name, out var value))
        {
            value = derivation.Derive(this);
            derivedValues[derivation.Name] = value;
        }

        return value;
    }

    private bool HasOnlyExactNames()
    {
        var exactNames = product.ExactNames;
        foreach (var (name, _) in input.Risk)
        {
            if (!exactNames.Contains(name))
            {
                return false;
            }
        }

        return true;
    }
}
