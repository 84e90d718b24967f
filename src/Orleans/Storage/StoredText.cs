namespace JoinGen.Orleans.Storage;

/// <summary>One state in a grain storage. Some serializers store this type's name, so it must keep it.</summary>
[GenerateSerializer, Alias("joingen.text")]
internal sealed class StoredText
{
    [Id(0)]
    public string? Text { get; set; }
}
