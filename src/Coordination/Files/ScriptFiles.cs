using System.Text;
using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.Files;

/// <summary>The one place where scripts are read from bytes.</summary>
internal static class ScriptFiles
{
    /// <exception cref="ScriptException">The file cannot be read, or is too large.</exception>
    public static Script Load(string path) =>
        TryLoad(path, out string? reason) ?? throw new Script(path, "").Error(0, ScriptErrors.Unreadable, reason!);

    public static Script? TryLoad(string path, out string? reason)
    {
        try
        {
            using FileStream file = File.OpenRead(path);
            reason = null;
            return Read(path, file);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException
            or NotSupportedException)
        {
            reason = exception is FileNotFoundException or DirectoryNotFoundException ? $"There is no file '{path}'"
                : Directory.Exists(path) ? $"'{path}' is a folder, not a file"
                : $"Cannot read '{path}': {exception.Message.TrimEnd('.')}";
            return null;
        }
    }

    /// <summary>
    /// Decodes UTF-8, or UTF-16 or UTF-32 with a byte-order mark, or UTF-16 without.
    /// It stops reading at the limit, so a device is safe too.
    /// </summary>
    public static Script Read(string name, Stream bytes)
    {
        using var content = new MemoryStream();
        byte[] block = new byte[81920];
        for (int read; content.Length <= Script.MaxLength * 4L && (read = bytes.Read(block)) > 0;)
        {
            content.Write(block, 0, read);
        }

        Encoding unmarked = content.GetBuffer().AsSpan(0, (int)Math.Min(2, content.Length)) switch
        {
            [not 0, 0] => Encoding.Unicode,
            [0, not 0] => Encoding.BigEndianUnicode,
            _ => Encoding.UTF8,
        };
        content.Position = 0;
        using var reader = new StreamReader(content, unmarked, detectEncodingFromByteOrderMarks: true);
        return new Script(name, reader.ReadToEnd());
    }
}
