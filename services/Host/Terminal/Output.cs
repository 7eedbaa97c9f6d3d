using System.Text;
using System.Text.Json;
using Google.Protobuf;
using Ratebook.Core;
using Ratebook.Protos.Common.V1;
using Ratebook.Rating.Documents;

namespace Ratebook.Host.Terminal;

/// <summary>Results go to standard output; progress, warnings and errors to standard error. Both are UTF-8.</summary>
internal static class Output
{
    private const int BufferBytes = 1 << 16;
    private static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
    private static readonly Lazy<TextWriter> StandardError = new(() =>
        TextWriter.Synchronized(new StreamWriter(Console.OpenStandardError(), Utf8) { AutoFlush = true })
    );

    static Output()
    {
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = Utf8;
        }
    }

    public static Stream Open() => new BufferedStream(Console.OpenStandardOutput(), BufferBytes);

    public static void Line(string text) => Text(Printable(text) + "\n");

    /// <summary>Writes text as it is.</summary>
    public static void Text(string text)
    {
        using var output = Open();
        output.Write(Utf8.GetBytes(text));
    }

    public static void Note(string text) => StandardError.Value.WriteLine(Printable(text));

    public static void Error(string text) => Note("error: " + text);

    public static void Warn(IEnumerable<Warning> warnings) =>
        Warn(warnings.Select(warning => new Notice(warning.Code, warning.Message)));

    public static void Warn(IEnumerable<Notice> warnings)
    {
        foreach (var warning in warnings.Distinct())
        {
            Note($"warning [{warning.Code}]: {warning.Message}");
        }
    }

    /// <summary>Prints a message's fields, always with a list `warnings`, and then the caller's own fields.</summary>
    /// <param name="message">The result.</param>
    /// <param name="writeExtraFields">Writes any further fields.</param>
    /// <param name="warnings">For a message that has no field for them.</param>
    public static void Json(
        IMessage message,
        Action<Utf8JsonWriter>? writeExtraFields = null,
        List<Warning>? warnings = null
    )
    {
        using var output = Open();
        using (var json = new Utf8JsonWriter(output, MessageJson.Options))
        {
            json.WriteStartObject();
            MessageJson.WriteFields(json, message);
            if (message.Descriptor.FindFieldByName("warnings") is null)
            {
                json.WriteStartArray("warnings");
                warnings?.ForEach(warning => MessageJson.Write(json, warning));
                json.WriteEndArray();
            }

            writeExtraFields?.Invoke(json);
            json.WriteEndObject();
        }

        output.WriteByte((byte)'\n');
    }

    /// <summary>Prints the warnings, and then the message as JSON or the figures as tables.</summary>
    public static void Result(
        bool json,
        IMessage message,
        IEnumerable<Warning> warnings,
        Func<IEnumerable<Figure>> figures
    )
    {
        if (json)
        {
            Json(message);
        }
        else
        {
            Tables(figures());
        }

        Warn(warnings);
    }

    public static void Tables(params IEnumerable<Figure> figures) => Text(TextTables.Render(figures));

    /// <summary>Users' text without the control characters that would drive a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? ' ' : letter));
}
