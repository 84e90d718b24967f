using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using JoinGen.Orleans.Calling;
using JoinGen.Orleans.CompilerServices;

namespace JoinGen.Orleans.Wire;

/// <summary>Arguments and replies as JSON, which is their form both on the way and in the store.</summary>
internal sealed class Payloads(IGrainFactory grains)
{
    public const int MostBytes = 1 << 20, MostDepth = 64;

    private const string NoArguments = "[]";

    private static readonly ConditionalWeakTable<IGrainFactory, Payloads> Known = [];

    private readonly JsonSerializerOptions options = OptionsFor(grains, JsonUnmappedMemberHandling.Skip);
    private readonly JsonSerializerOptions strictOptions = OptionsFor(grains, JsonUnmappedMemberHandling.Disallow);

    public static Payloads For(IGrainFactory grains) => Known.GetValue(grains, static grains => new Payloads(grains));

    public string Write(DurableChannel channel, object?[] arguments)
    {
        if (arguments is [])
        {
            return NoArguments;
        }

        Scratch scratch = Scratch.Rent();
        scratch.Writer.WriteStartArray();
        for (int i = 0; i < arguments.Length; i++)
        {
            JsonSerializer.Serialize(scratch.Writer, arguments[i], channel.Parameters[i], options);
        }

        scratch.Writer.WriteEndArray();
        return scratch.Finish(channel);
    }

    public string? WriteReply(DurableChannel channel, object? reply)
    {
        if (channel.Reply == typeof(void))
        {
            return null;
        }

        Scratch scratch = Scratch.Rent();
        JsonSerializer.Serialize(scratch.Writer, reply, channel.Reply!, options);
        return scratch.Finish(channel);
    }

    public object? ReadReply(DurableChannel channel, string json) => JsonSerializer.Deserialize(json, channel.Reply!, options);

    /// <summary>Reads all of the text, which may then be stored inside other JSON as it is.</summary>
    /// <param name="parameters">The type of each value.</param>
    /// <param name="json">An array of the values.</param>
    /// <param name="isStrict">Whether a property that its type lacks is an error.</param>
    public object?[] Read(Type[] parameters, string json, bool isStrict = false)
    {
        if (parameters is [] && json == NoArguments)
        {
            return [];
        }

        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(json), new JsonReaderOptions { MaxDepth = MostDepth + 1 });
        object?[] arguments = new object?[parameters.Length];
        Expect(reader.Read() && reader.TokenType == JsonTokenType.StartArray);
        for (int i = 0; i < arguments.Length; i++)
        {
            Expect(reader.Read() && reader.TokenType != JsonTokenType.EndArray);
            arguments[i] = JsonSerializer.Deserialize(ref reader, parameters[i], isStrict ? strictOptions : options);
        }

        Expect(reader.Read() && reader.TokenType == JsonTokenType.EndArray && !reader.Read());
        return arguments;

        void Expect(bool fits)
        {
            if (!fits)
            {
                throw new JsonException($"The channel takes an array of {parameters.Length} values.");
            }
        }
    }

    private static JsonSerializerOptions OptionsFor(IGrainFactory grains, JsonUnmappedMemberHandling unmapped) => new()
    {
        IncludeFields = true,
        MaxDepth = MostDepth,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        UnmappedMemberHandling = unmapped,
        Converters = { new ClientJsonConverter(grains) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { RefuseUnlistedSubclasses } },
    };

    /// <summary>The serializer would silently write only the base class's part.</summary>
    private static void RefuseUnlistedSubclasses(JsonTypeInfo type)
    {
        if (type is { Kind: JsonTypeInfoKind.Object, Type.IsSealed: false, PolymorphismOptions: null, OnSerializing: var own })
        {
            type.OnSerializing = value =>
            {
                own?.Invoke(value);
                if (value.GetType() != type.Type)
                {
                    throw new NotSupportedException(
                        $"A {value.GetType().Name} would be stored as a mere {type.Type.Name}. List it there with [JsonDerivedType].");
                }
            };
        }
    }

    /// <summary>A writer that a thread keeps between calls, unless it has grown large or has failed.</summary>
    private sealed class Scratch
    {
        private const int MostKept = 16 << 10;

        [ThreadStatic]
        private static Scratch? idle;

        private readonly ArrayBufferWriter<byte> buffer = new();

        private Scratch() =>
            Writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });

        public Utf8JsonWriter Writer { get; }

        public static Scratch Rent()
        {
            Scratch scratch = idle ?? new Scratch();
            idle = null;
            return scratch;
        }

        public string Finish(DurableChannel channel)
        {
            Writer.Flush();
            string json = buffer.WrittenCount <= MostBytes
                ? Encoding.UTF8.GetString(buffer.WrittenSpan)
                : throw new ArgumentException(
                    $"A message or a reply of {channel.StoredName} may have {MostBytes} bytes as JSON, and this one "
                    + $"has {buffer.WrittenCount}.");
            buffer.ResetWrittenCount();
            Writer.Reset();
            idle = buffer.Capacity <= MostKept ? this : null;
            return json;
        }
    }
}
