using System.ComponentModel;
using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Protos.Rates.V1;
using Ratebook.Quotation;
using Ratebook.Rating.Exchange;
using Ratebook.Rating.Specs;
using Ratebook.Tables;

namespace Ratebook.Rating.Documents;

/// <summary>A tariff as a file: JSON with everything, a rate table in CSV or xlsx, or a report in HTML.</summary>
public static class TariffFile
{
    /// <summary>The size of the largest tariff file that is read.</summary>
    public const long MaxBytes = 256 << 20;

    /// <summary>The released name of <see cref="MaxBytes"/>.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public const long MostBytes = MaxBytes;

    private static readonly SizeLimit Limit = new(MaxBytes, "a tariff");

    /// <summary>The format that a file name's ending asks for.</summary>
    public static string FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" => "csv",
            ".xlsx" => "xlsx",
            ".html" or ".htm" => "html",
            _ => "json",
        };

    public static void Write(Tariff tariff, Stream output, string format)
    {
        switch (format)
        {
            case "json":
                // Every field is written, so the file is of the newest format whatever the tariff was read from.
                MessageJson.Write(output, new Tariff(tariff) { FormatVersion = TariffFormat.Version });
                break;
            case "csv" or "xlsx":
                RateTableFile.Write(tariff, output, format);
                break;
            case "html":
                output.Write(Encoding.UTF8.GetBytes(ModelReport.Html(tariff)));
                break;
            default:
                throw new InputException(
                    $"{Wording.Quoted(format)} is not a format. Choose json, csv, xlsx or html.",
                    "format"
                );
        }
    }

    public static Tariff Read(string path)
    {
        using var input = TableReader.Open(path);
        return Read(input, path);
    }

    /// <summary>Reads and checks a tariff file or a rate table, told apart by their content.</summary>
    public static Tariff Read(Stream input, string name)
    {
        using var bytes = Limit.Buffer(input, name);
        var tariff = Utf8IfJson(bytes) is { } json ? ParseJson(json, name) : RateTableFile.ReadBuffered(bytes, name);
        return new CheckedProduct(tariff).Message;
    }

    /// <summary>The file's text as UTF-8 if it starts as a JSON object does, and otherwise null.</summary>
    private static ArraySegment<byte>? Utf8IfJson(MemoryStream bytes)
    {
        using var text = new StreamReader(
            bytes,
            Encoding.UTF8,
            detectEncodingFromByteOrderMarks: true,
            leaveOpen: true
        );
        while (text.Peek() >= 0 && char.IsWhiteSpace((char)text.Peek()))
        {
            text.Read();
        }

        if (text.Peek() != '{')
        {
            return null;
        }

        if (text.CurrentEncoding is not UTF8Encoding)
        {
            return Encoding.UTF8.GetBytes(text.ReadToEnd());
        }

        // A tariff of 50,000 postcodes has tens of megabytes, so it is parsed where it lies.
        var all = new ArraySegment<byte>(bytes.GetBuffer(), 0, (int)bytes.Length);
        return all[all.AsSpan().IndexOf((byte)'{')..];
    }

    private static Tariff ParseJson(ArraySegment<byte> json, string name)
    {
        Tariff tariff;
        try
        {
            CheckVersion(json, name);

            // The parser refuses an unknown field. Skipping it would be wrong, since it might have changed the price.
            using var text = new StreamReader(new MemoryStream(json.Array!, json.Offset, json.Count));
            tariff = JsonParser.Default.Parse<Tariff>(text);
        }
        catch (Exception error) when (error is JsonException or InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new InputException($"{name} is not a whole tariff file: {error.Message}");
        }

        // A tariff that was imported from a rate table has neither a spec nor a fit.
        var covers = tariff.Covers.Select(cover => cover.Rates ?? new Tariff()).ToList();
        var isImported = covers.Append(tariff).All(rates => rates is { Spec: null, Fit: null });
        var isFitted =
            tariff is { Spec: not null, Fit.Portfolio: not null }
            && covers
                .DefaultIfEmpty(tariff)
                .All(rates => rates is { Spec: not null, Fit: { Frequency: not null, Portfolio: not null } });
        InputException.Unless(
            isImported || isFitted,
            $"{name} is not a whole tariff file: its spec or its fit is incomplete."
        );
        if (isFitted)
        {
            CheckSpecs(tariff);
        }

        return tariff;
    }

    private static void CheckSpecs(Tariff tariff)
    {
        tariff.Spec = SpecRules.Checked(tariff.Spec);
        foreach (var cover in tariff.Covers)
        {
            // A cover is stored without the rows of its lookup tables, so only its view has a whole spec.
            var whole = SpecRules.Checked(tariff.View(cover).Spec);
            cover.Rates.Spec = TariffCovers.ToStored(new Tariff { Spec = whole }).Spec;
        }
    }

    /// <summary>0 if none is stated. It reads to the end, so that a fault of syntax is reported with its line.</summary>
    private static double StatedVersion(ReadOnlySpan<byte> json)
    {
        var version = 0.0;
        var reader = new Utf8JsonReader(json);
        while (reader.Read())
        {
            var isTopKey = reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 };
            if (isTopKey && reader.ValueTextEquals("format_version"u8) && reader.Read())
            {
                version = reader.TokenType == JsonTokenType.Number ? reader.GetDouble() : 0;
            }
        }

        return version;
    }

    private static void CheckVersion(ReadOnlySpan<byte> json, string name)
    {
        var version = StatedVersion(json);
        InputException.Unless(
            version >= 1,
            $"{name} is not a tariff file: it has no format_version. 'ratebook fit SPEC --out FILE' writes one."
        );
        InputException.Unless(
            version <= TariffFormat.Version,
            $"{name} has format version {version}, and this release reads up to {TariffFormat.Version}. "
                + $"Upgrade Ratebook."
        );
    }
}
