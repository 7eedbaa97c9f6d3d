using System.Globalization;
using Ratebook.Core;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ratebook.Rating.Specs;

/// <summary>
/// A node of a YAML file that knows its key and line, for messages. Scalars stay text, so that a level named "no" is
/// not read as a boolean.
/// </summary>
internal sealed record YamlPart(string File, string Path, YamlNode Node)
{
    public const int MaxCharacters = 2 << 20;

    public bool IsEmpty => Node is YamlScalarNode { Style: ScalarStyle.Plain, Value: null or "" or "~" or "null" };

    public string Text
    {
        get
        {
            if (Node is not YamlScalarNode scalar)
            {
                throw Refuse("must be a single value");
            }

            return IsEmpty ? "" : scalar.Value ?? "";
        }
    }

    /// <summary>A plain number, or a percentage such as 12.5%.</summary>
    public double Number
    {
        get
        {
            var digits = Text.TrimEnd('%', ' ').Replace("_", "", StringComparison.Ordinal);
            var isNumber = double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
            if (!isNumber || !double.IsFinite(number))
            {
                throw Refuse(
                    $"must be a number with a decimal point and no thousands separator, not {Wording.Quoted(Text)}"
                );
            }

            return Text.EndsWith('%') ? number / 100 : number;
        }
    }

    public int Whole
    {
        get
        {
            var number = Number;
            if (!double.IsInteger(number) || Math.Abs(number) > int.MaxValue)
            {
                throw Refuse($"must be a whole number, not {Wording.Quoted(Text)}");
            }

            return (int)number;
        }
    }

    public bool Flag =>
        Text.ToUpperInvariant() switch
        {
            "TRUE" or "YES" => true,
            "FALSE" or "NO" => false,
            _ => throw Refuse($"must be true or false, not {Wording.Quoted(Text)}"),
        };

    public bool HasKeys => Node is YamlMappingNode;

    public bool IsAuto => Node is YamlScalarNode && Text.Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>A list's items. A single value is a list of one.</summary>
    public IEnumerable<YamlPart> Items =>
        Node switch
        {
            _ when IsEmpty => [],
            YamlSequenceNode list => list.Select(item => this with { Node = item }),
            _ => [this],
        };

    public IEnumerable<string> Texts => Items.Select(item => item.Text);

    public IEnumerable<(string Key, YamlPart Value)> Entries => Children.Select(child => Entry(child.Key, child.Value));

    private IEnumerable<KeyValuePair<YamlNode, YamlNode>> Children
    {
        get
        {
            if (IsEmpty)
            {
                return [];
            }

            return Node as YamlMappingNode ?? throw Refuse("must have keys and values, as in {key: value}");
        }
    }

    public static YamlPart Parse(string text, string file)
    {
        InputException.Unless(
            text.Length <= MaxCharacters,
            $"{file} is past the limit of {MaxCharacters >> 20} MB for a spec."
        );
        YamlSyntax.Check(text, file);
        try
        {
            var stream = new YamlStream();
            stream.Load(new StringReader(text));
            var documents = stream.Documents;
            InputException.Unless(documents.Count > 0, $"{file} is empty. 'ratebook init' writes a starter spec.");
            InputException.Unless(documents.Count == 1, $"{file} has several YAML documents. Keep one spec in a file.");
            return new YamlPart(file, "", documents[0].RootNode);
        }
        catch (Exception error) when (error is YamlException or InvalidOperationException or ArgumentException)
        {
            var place = error is YamlException located ? $"{file}, line {located.Start.Line}" : file;
            throw new InputException($"{place} is not valid YAML: {error.Message}");
        }
    }

    /// <summary>
    /// Hands each value to the reader of its key, and refuses an unknown key. A key without a value counts as absent.
    /// </summary>
    public void Read(params (string Key, Action<YamlPart> Read)[] readers)
    {
        foreach (var (keyNode, valueNode) in Children)
        {
            var (key, value) = Entry(keyNode, valueNode);
            var index = Array.FindIndex(readers, reader => reader.Key == key);
            if (index < 0)
            {
                throw UnknownKey(keyNode, key, value.Path, [.. readers.Select(reader => reader.Key)]);
            }

            if (!value.IsEmpty)
            {
                readers[index].Read(value);
            }
        }
    }

    public InputException Refuse(string problem)
    {
        var subject = Path.Length == 0 ? "a spec" : Wording.Quoted(Path);
        return new InputException($"{File}, line {Node.Start.Line}: {subject} {problem}.", Path);
    }

    private InputException UnknownKey(YamlNode keyNode, string key, string path, string[] known)
    {
        var nearest = Wording.Nearest(key, known) ?? "";
        return new InputException(
            $"{File}, line {keyNode.Start.Line}: unknown key {Wording.Quoted(path)}. "
                + $"The nearest is {Wording.Quoted(nearest)}. Known keys: {Wording.List(known, 20)}.",
            path
        );
    }

    private (string Key, YamlPart Value) Entry(YamlNode keyNode, YamlNode valueNode)
    {
        var key = (this with { Node = keyNode }).Text;
        var path = Path.Length == 0 ? key : $"{Path}.{key}";
        return (key, new YamlPart(File, path, valueNode));
    }
}
