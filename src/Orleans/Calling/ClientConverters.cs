using System.Reflection;
using System.Text.Json;
using System.Text.Json.Serialization;
using JoinGen.Orleans.CompilerServices;
using JoinGen.Orleans.Wire;

namespace JoinGen.Orleans.Calling;

/// <summary>Stores a client in a message as its key, or as an array of its escaped key if JSON could spoil that.</summary>
internal sealed class ClientJsonConverter(IGrainFactory grains) : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) =>
        typeToConvert.IsGenericType && typeToConvert.GetGenericTypeDefinition() == typeof(JoinClient<>);

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options) =>
        (JsonConverter)Activator.CreateInstance(
            typeof(Of<>).MakeGenericType(typeToConvert.GenericTypeArguments),
            BindingFlags.Instance | BindingFlags.Public,
            null,
            [grains],
            null)!;

    private sealed class Of<T>(IGrainFactory grains) : JsonConverter<JoinClient<T>>
        where T : class, IDurable
    {
        public override JoinClient<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            string key = reader.TokenType == JsonTokenType.StartArray
                ? KeyText.Unescape(JsonSerializer.Deserialize<string[]>(ref reader)!.Single())
                : reader.GetString()!;
            return grains.GetJoinClient<T>(key);
        }

        public override void Write(Utf8JsonWriter writer, JoinClient<T> value, JsonSerializerOptions options)
        {
            if (KeyText.HasSurrogates(value.Key))
            {
                JsonSerializer.Serialize<string[]>(writer, [KeyText.Escape(value.Key)]);
            }
            else
            {
                writer.WriteStringValue(value.Key);
            }
        }
    }
}

[GenerateSerializer, Immutable, Alias("joingen.client`1")]
internal readonly record struct ClientSurrogate<T>([property: Id(0)] string Key, [property: Id(1)] string? EscapedKey)
    where T : class, IDurable;

/// <summary>Lets a client be an argument of an ordinary grain, too.</summary>
[RegisterConverter]
internal sealed class ClientConverter<T>(IGrainFactory grains) : IConverter<JoinClient<T>, ClientSurrogate<T>>
    where T : class, IDurable
{
    public JoinClient<T> ConvertFromSurrogate(in ClientSurrogate<T> surrogate) =>
        grains.GetJoinClient<T>(surrogate.EscapedKey is { } escaped ? KeyText.Unescape(escaped) : surrogate.Key);

    public ClientSurrogate<T> ConvertToSurrogate(in JoinClient<T> value) =>
        new(value.Key, KeyText.HasSurrogates(value.Key) ? KeyText.Escape(value.Key) : null);
}
