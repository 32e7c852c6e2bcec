using System.Globalization;
using System.Runtime.InteropServices;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Imports.Geometry;
using BitMiracle.LibTiff.Classic;

namespace AtoAdvisor.Imports.Heights;

/// <summary>
/// A GeoTIFF of heights in latitude and longitude. Only the strips or tiles that the line crosses are read.
/// </summary>
internal sealed class GeoTiff : IHeightGrid, IDisposable
{
    private const TiffTag KeyDirectory = (TiffTag)34735;
    private const TiffTag Metadata = (TiffTag)42112;
    private const TiffTag NoData = (TiffTag)42113;
    private const int ModelKey = 1024;
    private const int RasterKey = 1025;
    private const int Geographic = 2;
    private const int PixelIsPoint = 2;
    private const long MostCachedBytes = 128 << 20;

    /// <summary>No railway is lower or higher, so anything else marks a void.</summary>
    private const double LowestM = -500;
    private const double HighestM = 9000;
    private readonly string _path;
    private readonly Tiff _tiff;
    private readonly Dictionary<int, byte[]> _blocks = [];
    private readonly (SampleFormat Format, int Bits) _sample;
    private readonly int _blockRows;
    private readonly int _blockColumns;
    private readonly double _voidValue;
    private readonly HeightScale _scale;

    // The library would otherwise write to the console about every tag that it does not know.
    static GeoTiff() => Tiff.SetErrorHandler(new Silence());

    public GeoTiff(string path)
    {
        _path = path;
        _tiff = Guarded(() => Tiff.Open(path, "r")) ?? throw Damaged();
        try
        {
            Dictionary<int, int> keys = GeoKeys();
            Frame = ReadFrame(keys);
            _sample = (
                (SampleFormat)(Whole(TiffTag.SAMPLEFORMAT) ?? (int)SampleFormat.UINT),
                Whole(TiffTag.BITSPERSAMPLE) ?? 1
            );
            _blockColumns = Whole(TiffTag.TILEWIDTH) ?? Frame.Columns;
            int rows = Whole(TiffTag.TILELENGTH) ?? Whole(TiffTag.ROWSPERSTRIP) ?? Frame.Rows;
            _blockRows = _tiff.IsTiled() || (rows > 0 && rows < Frame.Rows) ? rows : Frame.Rows;
            _voidValue = double.TryParse(Text(NoData), CultureInfo.InvariantCulture, out double marked)
                ? marked
                : double.NaN;
            _scale = HeightScale.Of(path, keys, Text(Metadata), HeightTie());
            RequireHeights();
        }
        catch
        {
            _tiff.Dispose();
            throw;
        }
    }

    public string Credit => $"Heights from {Spelling.Shorten(Path.GetFileName(_path))}";

    public GridFrame Frame { get; }

    private long BlockBytes => (long)_blockRows * _blockColumns * (_sample.Bits / 8);

    public double HeightM(int row, int column)
    {
        int blocksAcross = (Frame.Columns + _blockColumns - 1) / _blockColumns;
        byte[] block = Block(row / _blockRows * blocksAcross + column / _blockColumns);
        int at = (row % _blockRows * _blockColumns + column % _blockColumns) * (_sample.Bits / 8);
        double value = _sample switch
        {
            (SampleFormat.IEEEFP, 32) => BitConverter.ToSingle(block, at),
            (SampleFormat.IEEEFP, _) => BitConverter.ToDouble(block, at),
            (SampleFormat.UINT, 16) => BitConverter.ToUInt16(block, at),
            (_, 16) => BitConverter.ToInt16(block, at),
            _ => BitConverter.ToInt32(block, at),
        };
        double heightM = _scale.HeightM(value);
        bool isVoid = (float)value == (float)_voidValue || heightM is not (> LowestM and < HighestM);
        return isVoid ? double.NaN : heightM;
    }

    public void Dispose() => _tiff.Dispose();

    private void RequireHeights()
    {
        bool isNumber = _sample is (SampleFormat.IEEEFP, 32 or 64) or (SampleFormat.INT or SampleFormat.UINT, 16 or 32);
        if (!isNumber || Whole(TiffTag.SAMPLESPERPIXEL) > 1)
        {
            throw new InputException(_path, "is a picture, and not one band of heights.");
        }

        if (BlockBytes is <= 0 or > MostCachedBytes)
        {
            throw new InputException(
                _path,
                $"is stored in blocks of over {MostCachedBytes >> 20} MB. Save it in tiles: "
                    + "gdal_translate -co TILED=YES."
            );
        }

        if (!_tiff.IsCodecConfigured((Compression)(Whole(TiffTag.COMPRESSION) ?? (int)Compression.NONE)))
        {
            throw new InputException(
                _path,
                "has a compression that is not known. Save it with gdal_translate -co COMPRESS=DEFLATE."
            );
        }
    }

    private GridFrame ReadFrame(Dictionary<int, int> keys)
    {
        double[] scale = Values<double>(TiffTag.GEOTIFF_MODELPIXELSCALETAG);
        double[] tie = Values<double>(TiffTag.GEOTIFF_MODELTIEPOINTTAG);
        if (keys.GetValueOrDefault(ModelKey) != Geographic || scale is not [> 0, > 0, ..] || tie.Length < 6)
        {
            throw new InputException(
                _path,
                "is not a grid of latitude and longitude. Convert it first, as with gdalwarp -t_srs EPSG:4326."
            );
        }

        double toMiddle = keys.GetValueOrDefault(RasterKey) == PixelIsPoint ? 0 : 0.5;
        GeoPoint first = new(tie[4] - (toMiddle - tie[1]) * scale[1], tie[3] + (toMiddle - tie[0]) * scale[0]);
        GridFrame frame = new(
            first,
            scale[1],
            scale[0],
            Whole(TiffTag.IMAGELENGTH) ?? 0,
            Whole(TiffTag.IMAGEWIDTH) ?? 0
        );
        return frame is { Rows: > 1, Columns: > 1 } ? frame : throw Damaged();
    }

    /// <summary>
    /// After a header, each key has four numbers: its id, where its value is, their count, and the value.
    /// </summary>
    private Dictionary<int, int> GeoKeys() =>
        Values<ushort>(KeyDirectory)
            .Chunk(4)
            .Skip(1)
            .Where(key => key is [_, 0, _, _])
            .DistinctBy(key => key[0])
            .ToDictionary(key => (int)key[0], key => (int)key[3]);

    /// <summary>The third axis of the grid's scale and tie point. Most files leave it at 0.</summary>
    private HeightScale HeightTie() =>
        (Values<double>(TiffTag.GEOTIFF_MODELPIXELSCALETAG), Values<double>(TiffTag.GEOTIFF_MODELTIEPOINTTAG)) switch
        {
            ([_, _, > 0 and var factor, ..], [_, _, var value, _, _, var height, ..]) => new(
                factor,
                height - factor * value
            ),
            _ => new HeightScale(Factor: 1, Offset: 0),
        };

    private string? Text(TiffTag tag) => _tiff.GetField(tag)?[^1].ToString()?.Trim('\0', ' ');

    private int? Whole(TiffTag tag) => _tiff.GetField(tag)?[0].ToInt();

    private T[] Values<T>(TiffTag tag)
        where T : struct => [.. MemoryMarshal.Cast<byte, T>(_tiff.GetField(tag)?[^1].GetBytes())];

    private byte[] Block(int index)
    {
        if (_blocks.TryGetValue(index, out byte[]? block))
        {
            return block;
        }

        if (_blocks.Count * BlockBytes > MostCachedBytes)
        {
            _blocks.Clear();
        }

        block = new byte[BlockBytes];
        int count = Guarded(() =>
            _tiff.IsTiled() ? _tiff.ReadEncodedTile(index, block, 0, -1) : _tiff.ReadEncodedStrip(index, block, 0, -1)
        );
        return _blocks[index] = count > 0 ? block : throw Damaged();
    }

    /// <summary>The library lets all kinds of exception out of a damaged file.</summary>
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not InputException)
        {
            throw Damaged();
        }
    }

    private InputException Damaged() => new(_path, "is a damaged or incomplete TIFF.");

    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
