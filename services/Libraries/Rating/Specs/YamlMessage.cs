using Google.Protobuf;
using Google.Protobuf.Reflection;
using Ratebook.Protos.Spec.V1;

namespace Ratebook.Rating.Specs;

/// <summary>Reads a part of a spec whose keys are its message's field names, so a new field needs no code.</summary>
internal static class YamlMessage
{
    public static TMessage Read<TMessage>(YamlPart node)
        where TMessage : IMessage, new()
    {
        var message = new TMessage();
        var fields = message.Descriptor.Fields.InFieldNumberOrder();
        node.Read([.. fields.Select(field => KeyReader(message, field))]);
        return message;
    }

    private static (string Key, Action<YamlPart> Read) KeyReader(IMessage message, FieldDescriptor field) =>
        (field.Name, part => field.Accessor.SetValue(message, ValueOf(field, part)));

    private static object ValueOf(FieldDescriptor field, YamlPart part) =>
        field.FieldType switch
        {
            FieldType.Double => part.Number,
            FieldType.Int32 => part.Whole,
            FieldType.Bool => part.Flag,
            FieldType.String => part.Text,
            FieldType.Message when field.MessageType == BonusMalusScale.Descriptor => ProductReader.Scale(part),
            _ => throw new NotSupportedException($"A spec cannot hold {field.FullName}, a {field.FieldType}."),
        };
}
