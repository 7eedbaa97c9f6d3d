using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;

namespace Ratebook.Web.Kit.Forms;

/// <summary>Lets a form edit some fields of a message, and carry all the others through.</summary>
internal static class Messages
{
    /// <summary>A copy without some fields, named as in the proto.</summary>
    public static T Without<T>(this T? message, params IEnumerable<string> fields)
        where T : class, IMessage<T>, new()
    {
        var rest = message?.Clone() ?? new();
        foreach (var name in fields)
        {
            rest.Descriptor.FindFieldByName(name).Accessor.Clear(rest);
        }

        return rest;
    }

    /// <summary>A copy with the fields that are set in another message.</summary>
    public static T With<T>(this T rest, T edited)
        where T : class, IMessage<T>
    {
        var whole = rest.Clone();
        whole.MergeFrom(edited);
        return whole;
    }

    public static T? UnlessEmpty<T>(this T message)
        where T : class, IMessage => message.CalculateSize() > 0 ? message : null;
}

/// <summary>Writes a message into JSON as its bytes, which keep every field.</summary>
internal sealed class MessageBytes : JsonConverter<IMessage>
{
    public override bool CanConvert(Type typeToConvert) => typeToConvert.IsAssignableTo(typeof(IMessage));

    public override IMessage Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        var message = (IMessage)Activator.CreateInstance(typeToConvert)!;
        message.MergeFrom(reader.GetBytesFromBase64());
        return message;
    }

    public override void Write(Utf8JsonWriter writer, IMessage value, JsonSerializerOptions options) =>
        writer.WriteBase64StringValue(value.ToByteArray());
}
